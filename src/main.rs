//! The `crossclear` command.

fn main() -> std::process::ExitCode {
    crossclear::cli::main()
}
