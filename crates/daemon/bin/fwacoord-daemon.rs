//! The service.

/// After its assessments, an idle daemon keeps about a fifth less memory than with the system's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    fwacoord_daemon::main_with(Box::new(fwacoord_web::Server::default()))
}
