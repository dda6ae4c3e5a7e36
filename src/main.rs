//! The `crossclear` command.

/// It asks for huge pages: first touching small ones takes a third of a short run.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    crossclear::cli::main()
}
