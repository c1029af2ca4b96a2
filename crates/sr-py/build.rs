//! Lets macOS's linker leave Python's symbols to the interpreter, in builds without maturin too.

fn main() {
    pyo3_build_config::add_extension_module_link_args();
}
