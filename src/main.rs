fn main() -> std::process::ExitCode {
    qrsbench::main(qrsbench::builtin())
}
