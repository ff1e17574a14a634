import Ccsp.Checker.Values

/-!
# The objects that have been read

Each object becomes an entry of the checker, with a proof that the entry means what
`Spec/Certificate.lean` says that the object means.
-/

namespace Ccsp.Checker

inductive Entry where
  | action (α : Action)
  | set (S : SetTerm)
  | renaming_ (R : Renaming)
  | condition (c : Condition)
  | context (C : Setting)
  | specification (bodies : Args)
  | term (t : Term)
  | data (d : Data)
  | value (range : Range) (d : Data)
  | family (processes : List String) (members : Members)

@[simp] def Entry.Means (ρ : Valuation) (m : Meaning) : Entry → Prop
  | action α => m.action = α.eval ρ
  | set S => m.set = S.eval ρ
  | renaming_ R => m.renaming_ = R.eval ρ
  | condition c => m.holds ↔ c.eval ρ
  | context C => m.theory = C.theory ∧ (m.holds ↔ C.Admits ρ)
  | specification bodies => m.specification = fun i => ⟦bodies.get i⟧ρ
  | term t => m.process = ⟦t⟧ρ
  | data d => m.datum = d.eval ρ
  | value .. => True
  | family names members => ∀ f, m.family f = members.specification (ρ.withProcesses names f)

/-- The entries of the first objects. -/
structure Table (objects : Array Object) where
  entries : Array Entry
  means : ∀ i (h : i < entries.size) ρ, entries[i].Means ρ (meanings ρ objects i)

namespace Table

variable {objects : Array Object} (table : Table objects)

/-- What the next object may refer to. -/
noncomputable def earlier (ρ : Valuation) (place : Nat) : Meaning :=
  if place < table.entries.size then meanings ρ objects place else {}

def entry (place : Ref) : M { entry : Entry // ∀ ρ, entry.Means ρ (table.earlier ρ place) } :=
  if h : place < table.entries.size then
    pure ⟨table.entries[place], by simpa only [earlier, if_pos h] using table.means place h⟩
  else throw (.damaged s!"{place} is not the place of an earlier object")

def wrongKind {α} (place : Ref) (kind : String) : M α :=
  throw (.damaged s!"{place} is not the place of {kind}")

def action (place : Ref) : M { α : Action // ∀ ρ, (table.earlier ρ place).action = α.eval ρ } := do
  let ⟨.action α, h⟩ ← table.entry place | wrongKind place "an action"
  return ⟨α, h⟩

def visible (place : Ref) : M { a : Name // ∀ ρ, (table.earlier ρ place).action = .visible a } := do
  let ⟨.const (.visible a), h⟩ ← table.action place | wrongKind place "a visible action"
  return ⟨a, h⟩

def set (place : Ref) : M { S : SetTerm // ∀ ρ, (table.earlier ρ place).set = S.eval ρ } := do
  let ⟨.set S, h⟩ ← table.entry place | wrongKind place "a set"
  return ⟨S, h⟩

def visibles (place : Ref) :
    M { S : SetTerm // ∀ ρ, (table.earlier ρ place).visibles = S.visibles ρ } := do
  let ⟨S, h⟩ ← table.set place
  return ⟨S, fun ρ => by unfold Meaning.visibles SetTerm.visibles; rw [h]⟩

def renaming_ (place : Ref) :
    M { R : Renaming // ∀ ρ, (table.earlier ρ place).renaming_ = R.eval ρ } := do
  let ⟨.renaming_ R, h⟩ ← table.entry place | wrongKind place "a renaming"
  return ⟨R, h⟩

def condition (place : Ref) :
    M { c : Condition // ∀ ρ, (table.earlier ρ place).holds ↔ c.eval ρ } := do
  let ⟨.condition c, h⟩ ← table.entry place | wrongKind place "a condition"
  return ⟨c, h⟩

def context (place : Ref) : M { C : Setting // ∀ ρ,
    (table.earlier ρ place).theory = C.theory ∧ ((table.earlier ρ place).holds ↔ C.Admits ρ) } := do
  let ⟨.context C, h⟩ ← table.entry place | wrongKind place "a context"
  return ⟨C, h⟩

def specification (place : Ref) : M { bodies : Args // ∀ ρ, (table.earlier ρ place).specification =
    fun i => ⟦bodies.get i⟧ρ } := do
  let ⟨.specification bodies, h⟩ ← table.entry place | wrongKind place "a specification"
  return ⟨bodies, h⟩

def term (place : Ref) : M { t : Term // ∀ ρ, (table.earlier ρ place).process = ⟦t⟧ρ } := do
  let ⟨.term t, h⟩ ← table.entry place | wrongKind place "a term"
  return ⟨t, h⟩

def data (place : Ref) : M { d : Data // ∀ ρ, (table.earlier ρ place).datum = d.eval ρ } := do
  let ⟨.data d, h⟩ ← table.entry place | wrongKind place "a number or a list"
  spend d.size
  return ⟨d, h⟩

def number (place : Ref) :
    M { n : Number // ∀ ρ, (table.earlier ρ place).datum = .number (n.eval ρ) } := do
  let ⟨.number n, h⟩ ← table.data place | wrongKind place "a number"
  return ⟨n, h⟩

def list (place : Ref) :
    M { items : Items // ∀ ρ, (table.earlier ρ place).datum = .list (items.eval ρ) } := do
  let ⟨.list items, h⟩ ← table.data place | wrongKind place "a list"
  return ⟨items, h⟩

def test (place : Ref) : M { test : Test // ∀ ρ, (table.earlier ρ place).holds ↔ test.eval ρ } := do
  let ⟨.test test, h⟩ ← table.condition place | wrongKind place "a test"
  spend test.size
  return ⟨test, h⟩

def family (place : Ref) : M { family : List String × Members // ∀ ρ f,
    (table.earlier ρ place).family f = family.2.specification (ρ.withProcesses family.1 f) } := do
  let ⟨.family names members, h⟩ ← table.entry place | wrongKind place "a family"
  return ⟨(names, members), h⟩

abbrev EntryOf (object : Object) :=
  { entry : Entry // ∀ ρ, entry.Means ρ (object.meaning table.earlier ρ) }

def ofTerm {object} (t : Term) (h : ∀ ρ, (object.meaning table.earlier ρ).process = ⟦t⟧ρ) :
    M (table.EntryOf object) := do
  let ⟨shared, same⟩ ← share t
  return ⟨.term shared, same ▸ h⟩

/-- Values for variables. The kind of each object says which kind of variable it is for. -/
def values (bindings : List (String × Ref)) : M Values :=
  bindings.foldlM (init := {}) fun σ (name, place) => do
    match (← table.entry place).val with
    | .term t => return { σ with processes := σ.processes.insert name ⟨t, (← t.checkClosed).out⟩ }
    | .action α => return { σ with actions := σ.actions.insert name α }
    | .set S =>
      let ⟨visible⟩ ←
        ensure S.isVisible s!"the value for `{name}` has an action that is not visible"
      return { σ with sets := σ.sets.insert name ⟨S, visible⟩ }
    | .renaming_ R => return { σ with renamings := σ.renamings.insert name R }
    | .value range d =>
      let ⟨unknowns, data, _⟩ := σ.assignment
      return { σ with assignment := ← Assignment.of (⟨name, range⟩ :: unknowns) (d :: data) }
    | .condition _ | .context .. | .specification _ | .data _ | .family .. =>
      wrongKind place "a value"

end Table

end Ccsp.Checker
