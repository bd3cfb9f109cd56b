//! The officer's command.

fn main() -> std::process::ExitCode {
    fwacoord_cli::main()
}
