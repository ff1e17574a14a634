//! The symbols that terms are printed with. LaTeX and HTML have their own, in `report`.

/// The spelling of each symbol.
pub struct Notation {
    /// Writes a name or a quoted action, given as in ASCII.
    pub name: fn(&str, &mut String),
    /// Any other symbol of data, tests or `forall`, given as in ASCII.
    pub sign: fn(&'static str) -> &'static str,
    pub dot: &'static str,
    /// Between the members of a set.
    pub comma: &'static str,
    /// The opening and the closing brace of a set.
    pub braces: [&'static str; 2],
    /// `||`, up to where its set begins. The next four are the same for the other operators.
    pub parallel: &'static str,
    pub hide: &'static str,
    pub rename: &'static str,
    pub theta: &'static str,
    pub psi: &'static str,
    /// Before the upper set of `theta`.
    pub upper_script: &'static str,
    /// After the set of any operator.
    pub end_script: &'static str,
    /// `||` with an empty set.
    pub bare_parallel: &'static str,
    /// Between an action and its image in a renaming.
    pub arrow: &'static str,
    /// The three symbols of `<x | S>`.
    pub open_recursion: &'static str,
    pub bar: &'static str,
    pub close_recursion: &'static str,
    /// Before the conditions of an equation.
    pub if_word: &'static str,
    pub is_in: &'static str,
    pub not_in: &'static str,
    pub differs: &'static str,
    pub union: &'static str,
    pub subset: &'static str,
    /// Between two disjoint sets.
    pub disjoint: &'static str,
    /// After two disjoint sets.
    pub after_disjoint: &'static str,
}

impl Notation {
    pub const ASCII: Notation = Notation {
        name: |text, out| out.push_str(text),
        sign: |sign| sign,
        dot: ".",
        comma: ",",
        braces: ["{", "}"],
        parallel: "||",
        hide: "hide",
        rename: "rename",
        theta: "theta",
        psi: "psi",
        upper_script: "",
        end_script: "",
        bare_parallel: "||",
        arrow: "->",
        open_recursion: "<",
        bar: " | ",
        close_recursion: ">",
        is_in: " in ",
        not_in: " notin ",
        differs: " != ",
        union: " + ",
        if_word: " if ",
        subset: " subset ",
        disjoint: " disjoint ",
        after_disjoint: "",
    };
}
