//! The `ccsp` command.

// Proofs are millions of small nodes, and the tables of terms gain from its large pages.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    ccsp::main()
}
