import Ccsp.Checker.Hypotheses
import Ccsp.Checker.Table

/-!
# The rules for unknowns: guards, cases and induction

They are rules about data and no laws of processes, so the theory plays no part in them.
-/

namespace Ccsp.Checker

variable {C : Setting} {objects : Array Object}

/-- `[test] E = E` where the test holds, and `[test] E = 0` where it fails. -/
def guardRule (t : Term) : M (Derived C) := do
  match op : t.op with
  | .guard test =>
    match ← test.verdict C.conditions with
    | .yes h => return ⟨t, t.arg 0, fun ρ _ admits => by
        simpa [t.eval_of op, h ρ admits.conditions] using Rooted.refl⟩
    | .no h => return ⟨t, .nil, fun ρ _ admits => by
        simpa [t.eval_of op, h ρ admits.conditions] using Rooted.refl⟩
    | .unknown => refuse "the context does not decide the guard"
  | _ => refuse "the term is no guard"

/-- Two terms, of which something is to be shown in a setting. -/
structure Goal where
  setting : Setting
  left : Term
  right : Term

abbrev Property := Theory → Proc → Proc → Prop

namespace Goal

variable (goal : Goal)

def HasAt (P : Property) (ρ : Valuation) : Prop :=
  goal.setting.Admits ρ → P goal.setting.theory (⟦goal.left⟧ρ) (⟦goal.right⟧ρ)

def Has (P : Property) : Prop :=
  ∀ ρ : Valuation, ρ.Valid → goal.HasAt P ρ

/-- The premise is the goal, and needs no more than its setting gives. -/
def closeBy (premise : Theorem) : M (Proof (goal.Has Rooted)) := do
  (← premise.derived.instantiate (C := goal.setting) {} []).expect goal.left goal.right

def assuming (test : Test) : Goal :=
  { goal with setting.conditions := .test test :: goal.setting.conditions }

theorem hasAt_assuming {test P ρ} : (goal.assuming test).HasAt P ρ ↔
    (test.eval ρ → goal.HasAt P ρ) := by
  simp [HasAt, assuming, Setting.admits_iff]

/-- The goal with values put in. -/
def with_ (σ : Values) : M { instance_ : Goal // instance_.setting.theory = goal.setting.theory ∧
    ∀ P ρ, instance_.HasAt P ρ → goal.HasAt P (σ.apply ρ) } := do
  let C := goal.setting
  σ.assignment.spendOn (C.conditions.tests.flatMap (·.sides) ++ C.inductions.values)
  spend C.conditions.length
  let ⟨left, isLeft⟩ ← σ.onTerm goal.left
  let ⟨right, isRight⟩ ← σ.onTerm goal.right
  let ⟨hypotheses, paired⟩ ← mapEach (as := C.hypotheses)
    (R := fun h (h' : Term × Term) => σ.Gives h.1 h'.1 ∧ σ.Gives h.2 h'.2) fun h => do
      let left ← σ.onTerm h.1
      let right ← σ.onTerm h.2
      return ⟨(left, right), left.property, right.property⟩
  let setting := ⟨C.theory, C.conditions.map σ.onCondition, hypotheses, C.inductions.map σ.onData⟩
  return ⟨⟨setting, left, right⟩, rfl, fun P ρ has admits => isLeft ρ ▸ isRight ρ ▸ has
    ⟨by simpa [setting, Meets] using admits.conditions,
      fun h' member => by
        obtain ⟨h, member, left, right⟩ := paired.right h' member
        exact left ρ ▸ right ρ ▸ admits.hypotheses h member,
      (Inductions.hold_map fun _ _ => σ.eval_onData).mpr admits.inductions⟩⟩

/-- The goal where `u` is `value`. That may have `u` again, and the `new` unknowns. -/
def whereIs (u : Unknown) (new : List Unknown) (value : Data) :
    M { instance_ : Goal // instance_.setting.theory = goal.setting.theory ∧
      ∀ P (ρ : Valuation) values,
      value.eval (ρ.withData (u :: new) values) = ρ.value u →
        instance_.HasAt P (ρ.withData (u :: new) values) → goal.HasAt P ρ } := do
  let ⟨inSetting⟩ ← goal.setting.checkAvoids (.unknowns new)
  let ⟨inLeft⟩ ← goal.left.checkAvoids (.unknowns new)
  let ⟨inRight⟩ ← goal.right.checkAvoids (.unknowns new)
  let ⟨a, assigns⟩ ← Assignment.of [u] [value]
  let ⟨instance_, theory, h⟩ ← goal.with_ { assignment := a }
  return ⟨instance_, theory, fun P ρ values same has admits => by
    have agree : Agree (.unknowns new) ρ (a.apply (ρ.withData (u :: new) values)) := by
      rw [assigns]
      refine Agree.ofData (ρ := ρ) fun other old => ?_
      show ρ.value other = ((ρ.withData _ _).withData _ _).value other
      by_cases h : other = u
      · simp [Valuation.value_withData, h, same, Range.fit_of_has (ρ.has_value u)]
      · simp [Valuation.value_withData, h, old]
    rw [inLeft agree, inRight agree]
    exact (Values.apply_assignment ▸ h P _ has) (inSetting agree admits)⟩

end Goal

/-! ## Cases -/

/-- `n + gap` -/
def Data.raised (u : Unknown) (gap : Number) : Data :=
  .number (.sum 0 [(1, gap), (1, (Data.unknown u).toNumber)])

/-- The forms that the value of an unknown can have, and the new unknowns in them. -/
def shapes (u : Unknown) : List Data × List Unknown :=
  match u.range with
  | .naturals => ([.number ⟨0, []⟩, .raised u ⟨1, []⟩], [])
  | .integers =>
    let natural : Unknown := ⟨u.name, .naturals⟩
    ([.unknown natural, .number ⟨-1, [(-1, .unknown natural)]⟩], [natural])
  | .lists all => (.list .nil :: all.map fun e => .list (.element e (.unknown u .nil)), [])
  | .members first others => ((first :: others).map fun e => .list (.element e .nil), [])

theorem Valuation.value_natural {ρ : Valuation} {u : Unknown} (range : u.range = .naturals)
    (n : Nat) :
    (ρ.withData [u] [.number n]).value u = .number n := by
  simp [Valuation.value_withData, range, Range.fit_of_has (range := .naturals) ⟨n, rfl⟩]

theorem Valuation.value_rest {ρ : Valuation} {u : Unknown} {all e rest new values}
    (range : u.range = .lists all) (within : ∀ element ∈ e :: rest, element ∈ all) :
    (ρ.withData (u :: new) (.list rest :: values)).value u = .list rest := by
  simp [Valuation.value_withData, range,
    Range.fit_of_has (range := .lists all) ⟨rest, rfl, (within · <| .tail _ ·)⟩]

theorem Valuation.value_second {ρ : Valuation} {u v : Unknown} {first value}
    (other : u.range ≠ v.range)
    (h : v.range.Has value) : (ρ.withData [u, v] [first, value]).value v = value := by
  have : u ≠ v := mt (congrArg _) other
  simp [Valuation.value_withData, List.idxOf_cons, beq_false_of_ne this, Range.fit_of_has h]

theorem shapes_cover (u : Unknown) (ρ : Valuation) : ∃ shape ∈ (shapes u).1, ∃ values,
    shape.eval (ρ.withData (u :: (shapes u).2) values) = ρ.value u := by
  have has := ρ.has_value u
  cases range : u.range <;> simp only [shapes, range, Range.Has] at has ⊢
  case naturals =>
    obtain ⟨_ | n, value⟩ := has
    · exact ⟨_, .head _, [], by simp [value]⟩
    · exact ⟨_, .tail _ (.head _), [.number n], by
        simp [Data.raised, value, Valuation.value_natural range]; omega⟩
  case integers =>
    have natural (n : Nat) := @Valuation.value_second ρ u ⟨u.name, .naturals⟩ default (.number n)
      (by simp [range]) ⟨n, rfl⟩
    obtain ⟨n | n, value⟩ := has
    · exact ⟨_, .head _, [default, .number n], by simp [value, natural]⟩
    · exact ⟨_, .tail _ (.head _), [default, .number n], by simp [value, natural]; omega⟩
  case lists =>
    obtain ⟨_ | ⟨e, rest⟩, value, within⟩ := has
    · exact ⟨_, .head _, [], by simp [value]⟩
    · exact ⟨_, .tail _ (List.mem_map_of_mem (within e (.head _))), [.list rest], by
        simp [value, Valuation.value_rest range within]⟩
  case members =>
    obtain ⟨e, member, value⟩ := has
    exact ⟨_, List.mem_map_of_mem member, [], by simp [value]⟩

/-- Goals that together give this one. -/
def Goal.cases (goal : Goal) (table : Table objects) :
    Split → M { cases : List Goal // ∀ P, (∀ case ∈ cases, case.Has P) → goal.Has P }
  | .test place => do
    let ⟨test, _⟩ ← table.test place
    return ⟨[goal.assuming test, goal.assuming test.negated], fun P each ρ valid => by
      simp only [List.forall_mem_cons, Has, hasAt_assuming, Test.eval_negated] at each
      exact Classical.byCases (each.1 ρ valid) (each.2.1 ρ valid)⟩
  | .shapes u => do
    let ⟨cases, paired⟩ ← mapEach (goal.whereIs u (shapes u).2) (shapes u).1
    return ⟨cases, fun P each ρ valid =>
      have ⟨shape, member, values, same⟩ := shapes_cover u ρ
      have ⟨case, member, h⟩ := paired.left shape member
      h.2 P ρ values same (each case member _ valid)⟩
  | .from_ u place => do
    let ⟨least, _⟩ ← table.number place
    let ⟨h⟩ ← ensure (u.range = .naturals ∧ u ∉ least.unknowns)
      "these are not the cases of a number"
    let ⟨raised, _, gives⟩ ← goal.whereIs u [] (.raised u least)
    return ⟨[raised, goal.assuming (.numbers (Data.unknown u).toNumber .less least)],
        fun P each ρ valid => by
      simp only [List.forall_mem_cons, Has, hasAt_assuming] at each
      obtain ⟨n, value⟩ := h.1 ▸ ρ.has_value u
      by_cases less : n < least.eval ρ
      · exact each.2.1 ρ valid (by simpa [value] using less)
      obtain ⟨rest, isRest⟩ := Int.eq_ofNat_of_zero_le (a := n - least.eval ρ) (by omega)
      have same : least.eval (ρ.withData [u] [.number rest]) = least.eval ρ :=
        Number.eval_congr fun other member => by
          simp [Valuation.value_withData, show other ≠ u by grind]
      refine gives P ρ [.number rest] ?_ (each.1 _ valid)
      simp [Data.raised, value, same, Valuation.value_natural h.1]; omega⟩

def splitRule (table : Table objects) (left right : Term) (split : Split)
    (premises : Array Theorem) :
    M (Derived C) := do
  let ⟨cases, give⟩ ← Goal.cases ⟨C, left, right⟩ table split
  let count := "it does not have one premise for each case"
  _ ← ensure (premises.size = cases.length) count
  let ⟨each⟩ ← checkEach (p := fun (case, _) => case.Has Rooted) (as := cases.zipIdx)
    fun (case, place) => premises[place]?.elim (refuse count) case.closeBy
  return ⟨left, right, give Rooted fun case member =>
    (List.mem_iff_getElem?.mp member).elim fun place found =>
      each (case, place) (List.mem_zipIdx_iff_getElem?.mpr found)⟩

/-! ## Induction -/

/-- How the values of an unknown are built up: each is `first`, or else `next` of a smaller one. In
`next` the unknown stands for that smaller value. -/
structure Succession (u : Unknown) where
  first : Data
  next : Data
  new : List Unknown := []
  size : Datum → Nat
  covers : ∀ ρ : Valuation, (∀ ρ', first.eval ρ' = ρ.value u) ∨ ∃ values,
    next.eval (ρ.withData (u :: new) values) = ρ.value u ∧
      size ((ρ.withData (u :: new) values).value u) < size (ρ.value u)

/-- For a list, `element` names the one in front. -/
def Succession.of (u : Unknown) (element : String) : M (Succession u) :=
  match range : u.range with
  | .naturals => pure {
      first := .number ⟨0, []⟩, next := .raised u ⟨1, []⟩, size := (·.toNumber.toNat)
      covers := fun ρ => by
        obtain ⟨_ | n, value⟩ := range ▸ ρ.has_value u
        · exact .inl (by simp [value])
        · exact .inr ⟨[.number n], by
            simp [Data.raised, value, Valuation.value_natural range]; omega⟩ }
  | .lists (first :: others) =>
    let front : Unknown := ⟨element, .members first others⟩
    pure {
      first := .list .nil, next := .list (.unknown front (.unknown u .nil)), new := [front]
      size := (·.toList.length)
      covers := fun ρ => by
        obtain ⟨_ | ⟨e, rest⟩, value, within⟩ := range ▸ ρ.has_value u
        · exact .inl (by simp [value])
        · have ofFront := @Valuation.value_second ρ u front (.list rest) (.list [e])
            (by simp [range, front]) ⟨e, within e (.head _), rfl⟩
          exact .inr ⟨[.list rest, .list [e]], by
            simp [value, ofFront, Valuation.value_rest range within]⟩ }
  | _ => refuse "the unknown ranges over no natural numbers and no lists"

def inductionRule (left right : Term) (u : Unknown) (element : String) (ofBase ofStep : Theorem) :
    M (Derived C) := do
  let goal : Goal := ⟨C, left, right⟩
  let ⟨first, next, new, size, covers⟩ ← Succession.of u element
  let ⟨base, _, fromBase⟩ ← goal.whereIs u [] first
  let ⟨step, theory, fromStep⟩ ← goal.whereIs u new next
  let inductions := Inductions.more ⟨C.conditions, C.hypotheses, left, right, u⟩ C.inductions
    (.unknown u) step.setting.inductions
  let ⟨hasBase⟩ ← base.closeBy ofBase
  let ⟨hasStep⟩ ← Goal.closeBy { step with setting.inductions := inductions } ofStep
  return ⟨left, right, fun ρ => by
    induction h : size (ρ.value u) using Nat.strongRecOn generalizing ρ with | _ _ ih => ?_
    intro valid
    obtain isFirst | ⟨values, isNext, smaller⟩ := covers ρ
    · exact fromBase Rooted ρ [] (isFirst _) (hasBase _ valid)
    refine fromStep Rooted ρ values isNext fun admits =>
      hasStep _ valid ⟨admits.conditions, admits.hypotheses, admits.inductions, ?_⟩
    rw [Data.eval_unknown, show step.setting.theory = C.theory from theory]
    exact fun ρ' valid same conditions hypotheses inductions =>
      ih _ (h ▸ smaller) ρ' (congrArg size same) valid ⟨conditions, hypotheses, inductions⟩⟩

/-- The last hypothesis of an induction, where its unknown has the value that it has here. -/
def inductionHypothesisRule : M (Derived C) := do
  match last : C.inductions with
  | .none => refuse "the context has no hypothesis of an induction"
  | .more ⟨conditions, hypotheses, left, right, u⟩ own value earlier =>
    spend C.inductions.size
    let ⟨h⟩ ← ensure (value = .unknown u ∧ conditions = C.conditions ∧ hypotheses = C.hypotheses ∧
      own = earlier) "the context is not that of the hypothesis"
    return ⟨left, right, fun ρ valid admits =>
      have hold := last ▸ admits.inductions
      hold.2 ρ valid (by simp [h.1]) (h.2.1 ▸ admits.conditions) (h.2.2.1 ▸ admits.hypotheses)
        (h.2.2.2 ▸ hold.1)⟩

end Ccsp.Checker
