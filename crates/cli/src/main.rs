fn main() -> std::process::ExitCode {
    jostle_cli::main(std::env::args_os()).into()
}
