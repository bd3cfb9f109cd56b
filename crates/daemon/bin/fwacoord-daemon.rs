//! The service.

/// It gives back what an assessment has used. The system's allocator keeps 150 MB of a large register's.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    fwacoord_daemon::main()
}
