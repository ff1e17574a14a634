//! `bindings MODULE FOLDER` does the work of the command `wasm-bindgen`.
//!
//! That command must have the very version of the crate that the module was built with. As a member
//! of the same workspace, this one has it from the same lock file.

use anyhow::{Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [module, folder] = &arguments[..] else {
        bail!("usage: bindings MODULE FOLDER");
    };
    Bindgen::new()
        .input_path(module)
        .web(true)?
        .typescript(true)
        .remove_name_section(true)
        .generate(folder)
}
