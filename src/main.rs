//! The `navtex` command.

fn main() -> std::process::ExitCode {
    navtex::main()
}
