//! The service.

fn main() -> std::process::ExitCode {
    fwacoord_daemon::main()
}
