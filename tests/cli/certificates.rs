//! `check --certificates`.

use crate::Folder;

#[test]
fn check_writes_a_certificate_for_each_theorem_that_is_proved() {
    // This proof is longer than what the kernel keeps of a proof that nobody asks for.
    let long = format!("{}0 = {}0", "a.tau.".repeat(20_000), "a.".repeat(20_000));
    let text = format!(
        "theorem one: a.tau = a by auto; theorem One: b.a.tau = b.a by one;\n\
         theorem long: {long} by saturate; refute differ: a = b;\n\
         assume wrong: a = b; theorem rests: b = a by wrong; theorem bad: a = b by aci;"
    );
    let folder = Folder::with("my laws.proof", text);
    let arguments = [
        "check",
        ".",
        "--certificates",
        "out/all",
        "--format",
        "json",
    ];
    let report = folder.ccsp(&arguments).exits(1).json();
    let results = report["results"].as_array().unwrap();
    let written: Vec<&str> = results
        .iter()
        .filter_map(|result| result["certificate"].as_str())
        .collect();
    assert_eq!(
        written,
        [
            "out/all/my_laws.one.json",
            "out/all/my_laws.One.2.json",
            "out/all/my_laws.long.json"
        ]
    );
    assert_eq!(
        std::fs::read_dir(folder.path("out/all")).unwrap().count(),
        3
    );
    for path in &written {
        folder.ccsp(&["verify", path]).exits(0);
    }
    folder.ccsp(&["verify", written[1]]).says("b.a.tau = b.a");
    folder
        .ccsp(&["check", ".", "--certificates", "my laws.proof"])
        .exits(2)
        .says("cannot write")
        .says("proved");
}
