import Ccsp.Checker.Monad

/-!
# Values for unknowns

Each value must lie in the range of its unknown, by its form.
-/

namespace Ccsp.Checker

structure Assignment where
  unknowns : List Unknown := []
  data : List Data := []
  inRange : ∀ u ∈ unknowns, (data[unknowns.idxOf u]?.getD default).liesIn u.range := by nofun

namespace Assignment

variable (a : Assignment) {ρ : Valuation}

noncomputable def apply (ρ : Valuation) : Valuation :=
  ρ.withData a.unknowns (a.data.map (·.eval ρ))

def of (unknowns : List Unknown) (data : List Data) :
    M { a : Assignment // ∀ ρ, a.apply ρ = ρ.withData unknowns (data.map (·.eval ρ)) } := do
  spend (unknowns.length * unknowns.length + (data.map (·.size)).sum)
  _ ← ensure (unknowns.length = data.length) "a call does not have one value for each parameter"
  let ⟨inRange⟩ ← ensure (∀ u ∈ unknowns, (data[unknowns.idxOf u]?.getD default).liesIn u.range)
    "a value may lie outside the range of its unknown"
  return ⟨⟨unknowns, data, inRange⟩, fun _ => rfl⟩

def get (u : Unknown) : Data :=
  if u ∈ a.unknowns then a.data[a.unknowns.idxOf u]?.getD default else .unknown u

theorem eval_get (u) : (a.get u).eval ρ = (a.apply ρ).value u := by
  by_cases member : u ∈ a.unknowns
  · rw [get, if_pos member, ← Range.fit_of_has (Data.has_of_liesIn (a.inRange u member))]
    simp only [apply, Valuation.value, Valuation.withData, if_pos member, List.getElem?_map]
    cases a.data[a.unknowns.idxOf u]? <;> rfl
  · simp [get, apply, Valuation.value, Valuation.withData, member]

/-- Counts the work of putting the values into some data, before it is done. -/
def spendOn (data : List Data) : M Unit :=
  data.forM fun d =>
    spend (d.size + d.unknowns.length * (1 + (a.data.map (·.size)).sum))

end Assignment

def Variables.unknowns (unknowns : List Unknown) : Variables
  | .data range, name => ⟨name, range⟩ ∈ unknowns
  | _, _ => false

@[simp] theorem Variables.unknowns_data {unknowns} {u : Unknown} :
    Variables.unknowns unknowns (.data u.range) u.name = decide (u ∈ unknowns) := rfl

/-- Two valuations with other data for some unknowns, and nothing else. -/
theorem Agree.ofData {unknowns} {ρ : Valuation} {f g}
    (h : ∀ u ∉ unknowns,
      Valuation.value { ρ with data := f } u = Valuation.value { ρ with data := g } u) :
    Agree (.unknowns unknowns) { ρ with data := f } { ρ with data := g } :=
  ⟨fun _ _ => rfl, fun _ _ => rfl, fun _ _ => rfl, fun _ _ => rfl, fun u old =>
    h u (by simpa using old)⟩

theorem Valuation.value_withData {ρ : Valuation} {unknowns values u} :
    (ρ.withData unknowns values).value u = if u ∈ unknowns then
      u.range.fit (values[unknowns.idxOf u]?.getD (.number 0)) else ρ.value u := by
  simp only [Valuation.value, Valuation.withData]
  split <;> rfl

end Ccsp.Checker
