fn main() {
    // The shipped configs are embedded, and cargo cannot see that by itself.
    println!("cargo::rerun-if-changed=../../configs");
}
