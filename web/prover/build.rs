//! Sets the sizes of the module's memory.

fn main() {
    // The browser's own stack of calls runs out long before this one, for the values in memory.
    println!("cargo::rustc-link-arg=-zstack-size={}", 16 << 20);
    // A worker that asks for more fails by itself, before the browser ends the whole tab.
    println!("cargo::rustc-link-arg=--max-memory={}", 1 << 30);
}
