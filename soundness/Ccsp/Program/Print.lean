import Ccsp.Checker.Recheck
import Ccsp.Program.PrintData

/-!
# Claims and laws as text

A claim is printed in `ccsp`'s syntax, from the terms that the checker has read from the objects.
Bound variables get new names. A claim that is too long is printed with one line for each subterm.
-/

namespace Ccsp.Program

open Std Checker

/-- The names that could be mistaken for one another. -/
structure Names where
  processVariables : HashSet String := {}
  /-- No action or variable begins with this, so bound variables can. -/
  stem : String := "r"
  /-- The unknowns of the statement or the definition at hand, by their names. -/
  unknowns : HashMap String (List Unknown) := {}
  /-- The name of each member, by the place of its family. -/
  members : HashMap Ref (Array String) := {}
  /-- Inside a definition, the place of its family and its process parameters. -/
  family : Option (Ref × List String) := none

def Names.of (objects : Array Object) : Names :=
  let processVariables := objects.filterMap fun | .processVariable x => some x | _ => none
  let actions := objects.filterMap fun | .action a => some a | _ => none
  let longest :=
    ((processVariables ++ actions).map fun name => (name.toList.takeWhile (· = 'v')).length).foldl
    max 0
  { processVariables := .ofArray processVariables, stem := String.ofList (.replicate
    (longest + 1) 'v') }

namespace Names

variable (names : Names)

def visible (a : Name) : String :=
  let isWord := a.front.isLower && a.all fun c => c.isAlphanum || c = '_' || c = '\''
  let isTaken := ["tau", "t", "hide", "rename", "theta", "psi"].contains a || isActionVariable a ||
    isNumbered ["w", "x", "y", "z"] a || a ∈ names.processVariables
  if isWord && !isTaken then a else quoted a

def action : Action → String
  | .const (.visible a) => names.visible a
  | .const .tau => "tau"
  | .const .timeout => "t"
  | .var α => α

def set (S : SetTerm) : String :=
  braces (S.variables ++ S.actions.map names.action)

def union (S : SetTerm) : String :=
  let listed :=
    if S.actions.isEmpty && !S.variables.isEmpty then [] else [braces (S.actions.map names.action)]
  " + ".intercalate (S.variables ++ listed)

def renaming_ : Renaming → String
  | .var R => braces [R]
  | .listed _ domain pairs =>
    let images := pairs.foldr (init := ({} : HashMap Name (List String))) fun (a, b) images =>
      images.insert a (names.visible b :: images.getD a [])
    braces (domain.map fun a => s!"{names.visible a}->{braces (images.getD a [])}")

/-- The same names, for a text with these unknowns. -/
def among (unknowns : List Unknown) : Names :=
  { names with unknowns := unknowns.foldr (init := {}) fun u table =>
      table.insert u.name (u :: table.getD u.name []) }

/-- Two unknowns with the same name get a number each. -/
def unknown (u : Unknown) : String :=
  match names.unknowns.getD u.name [] with
  | [] | [_] => u.name
  | several => s!"{u.name}#{several.idxOf u + 1}"

def declared (unknowns : List Unknown) : List String :=
  unknowns.map fun u => s!"{names.unknown u} in {rangeText u.range}"

def member (family : Ref) (index : Nat) : String :=
  (names.members.getD family #[]).getD index "_"

def instance_ (family : Ref) (member : Nat) (data : List Data) (processes : List String) : String :=
  s!"{names.member family member}({commas (data.map (dataText names.unknown) ++ processes)})"

def condition : Condition → String
  | .member α isMember S =>
    s!"{names.action α} {if isMember then "in" else "notin"} {names.union S}"
  | .sets S isSubset T =>
    s!"{names.union S} {if isSubset then "subset" else "disjoint"} {names.union T}"
  | .test test => testText names.unknown test

/-- An operator binds its argument if the argument's level is at least this. -/
def level (t : Term) : Nat :=
  match t.op with
  | .sum => 0
  | .par _ => 1
  | _ => 2

/-- The outermost operator. `part` prints an argument, at a level. `other` prints what has to do
with recursion. -/
def layer (t : Term) (part : Nat → Term → String) (other : Unit → String) : String :=
  match t.op with
  | .nil => "0"
  | .var x => x
  | .pre α => if (t.arg 0).op = .nil then names.action α
    else s!"{names.action α}.{part 2 (t.arg 0)}"
  | .sum => s!"{part 0 (t.arg 0)} + {part 1 (t.arg 1)}"
  | .par S => s!"{part 1 (t.arg 0)} ||{if S = .of [] then "" else names.set S} {part 2 (t.arg 1)}"
  | .hide I => s!"hide{names.set I}({part 0 (t.arg 0)})"
  | .rename R => s!"rename{names.renaming_ R}({part 0 (t.arg 0)})"
  | .theta L U => s!"theta{names.set L}{if L = U then "" else names.set U}({part 0 (t.arg 0)})"
  | .psi X => s!"psi{names.set X}({part 0 (t.arg 0)})"
  | .guard test => s!"[{testText names.unknown test}] {part 2 (t.arg 0)}"
  | .instance_ F member data =>
    names.instance_ F.place member data (t.arguments.toList.map (part 0))
  | .call _ member data => names.family.elim "_" fun (F, processes) =>
    names.instance_ F member data processes
  | .bound .. | .recursion _ => other ()

/-- The term written out. `binders` is the number of specifications around it. -/
def term : (depth binders : Nat) → Term → String
  | 0, _, _ => "..."
  | depth + 1, binders, t =>
    let bound (binder index : Nat) := s!"{names.stem}{binder}_{index}"
    let part (needed : Nat) (t : Term) :=
      if level t < needed then s!"({term depth binders t})" else term depth binders t
    names.layer t part fun _ => match t.op with
      | .bound up index => bound (binders - 1 - up) index
      | .recursion index =>
        let equations := t.arguments.toList.mapIdx fun i body =>
          s!"{bound binders i} = {term depth (binders + 1) body}"
        s!"<{bound binders index} | {commas equations}>"
      | _ => ""

/-- The most symbols of a claim that is written out. -/
def mostSymbols := 10000

def isShort (terms : List Term) : Bool := Id.run do
  let mut todo := terms
  for _ in [0:mostSymbols] do
    let t :: rest := todo | return true
    if t.arguments.size > mostSymbols then return false
    todo := t.arguments.toList ++ rest
  return false

/-- Each subterm once, after its parts. -/
def subterms (terms : List Term) : Array Term :=
  (searchTrees terms fun t =>
    if t.op matches .recursion (_ + 1) then [(Op.recursion 0).on t.args]
      else t.arguments.toList).flatten

/-- Names such as `#1` for the terms, and the lines that define those. `^up.i` is the variable of
equation `i` in the specification that is `up` levels further out than the nearest. -/
def abbreviated (terms : List Term) : (Term → String) × Array String :=
  let first (t : Term) := (Op.recursion 0).on t.args
  let all := subterms terms
  let numbers := HashMap.ofList all.toList.zipIdx
  let name (t : Term) := s!"#{numbers.getD t 0}"
  let line (t : Term) := s!"where {name t} = " ++ names.layer t (fun _ => name) fun _ =>
      match t.op with
    | .bound up index => s!"^{up}.{index}"
    | .recursion 0 =>
      s!"<0 | {commas (t.arguments.toList.mapIdx fun i body => s!"{i} = {name body}")}>"
    | .recursion index => s!"<{index} | {name (first t)}>"
    | _ => ""
  (name, all.map line)

/-- How to write these terms, and the lines that must follow them. -/
def writer (terms : List Term) : (Term → String) × Array String :=
  if isShort terms then (names.term mostSymbols 0, #[]) else names.abbreviated terms

/-- The hypotheses are named `h1`, `h2`, and so on. -/
def equation (left right : Term) (Γ : Conditions) (hypotheses : List (Term × Term) := []) :
    Array String :=
  let terms := left :: right :: hypotheses.flatMap fun h => [h.1, h.2]
  let data := (subterms terms).toList.flatMap (·.op.data) ++ Γ.tests.flatMap (·.sides)
  let unknowns := sorted (compare · · |>.isLE) (data.flatMap (·.unknowns))
  let names := names.among unknowns
  let (text, lines) := names.writer terms
  let quantifier :=
    if unknowns.isEmpty then "" else s!"forall\{{commas (names.declared unknowns)}} "
  let assumed := Γ.map names.condition ++
    hypotheses.mapIdx fun i h => s!"h{i + 1}: {text h.1} = {text h.2}"
  let conditions := if assumed.isEmpty then "" else " if " ++ commas assumed
  #[s!"{quantifier}{text left} = {text right}{conditions}"] ++ lines

/-- A line for each member. One that is too long is followed by its own abbreviations. -/
def definition (F : Family) (definition : Definition F) : Array String :=
  definition.members.zipIdx.flatMap fun (member, index) =>
    let names := { names.among member.parameters with
      family := some (F.place, definition.processes) }
    let (text, lines) := names.writer [member.body]
    let parameters := commas (names.declared member.parameters ++ definition.processes)
    #[s!"proc {names.member F.place index}({parameters}) = {text member.body}"] ++ lines

/-- The claim, and the definitions of the families that it uses. Where two members have the same
name, each gets its place too. -/
def claim (accepted : Accepted) : Array String :=
  let ⟨⟨setting, left, right, _⟩, all⟩ := accepted
  let usedBy (terms : List Term) := (subterms terms).toList.filterMap fun t =>
    if let .instance_ F .. := t.op then some F.place else none
  let roots := usedBy (left :: right :: setting.hypotheses.flatMap fun h => [h.1, h.2])
  let inBodies (place : Ref) :=
    all[place]?.elim [] fun F => usedBy (F.2.members.toList.map (·.body))
  let used := (searchTrees roots inBodies).flatten.filterMap (all[·]?)
  let counts := (used.flatMap (·.2.members)).foldl (init := ({} : HashMap String Nat))
    fun counts member => counts.insert member.name (counts.getD member.name 0 + 1)
  let members := used.toList.map fun ⟨F, definition⟩ => (F.place, definition.members.mapIdx
    fun index member => if counts[member.name]! = 1 then member.name
      else s!"{member.name}#{F.place}#{index}")
  let names := { names with members := .ofList members }
  names.equation left right setting.conditions setting.hypotheses ++
    used.flatMap fun F => names.definition F.1 F.2

end Names

def theoryName (th : Theory) : String :=
  (theoryNames.find? (·.2 = th)).elim "" (·.1)

/-- A law in the form of `axioms/table3.axioms`, without its example. -/
def law (law : Law) : String :=
  let equation := String.join (Names.equation {} law.left law.right law.conditions).toList
  let proviso := law.proviso.elim "" (s!" where {quoted ·}")
  s!"{law.name} in {commas (law.theories.map theoryName)}: {equation};{proviso}"

end Ccsp.Program
