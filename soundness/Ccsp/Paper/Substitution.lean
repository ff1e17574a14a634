import Ccsp.Spec.Process

/-!
# Valid expressions and substitution

Substitution leaves a process alone, and keeps an expression valid.
-/

namespace Ccsp

deriving instance DecidableEq, Hashable, Ord, Inhabited for Act

@[simp, grind =] theorem Act.visible_in {a X} : (Act.visible a).In X ↔ X a := Iff.rfl
@[simp, grind .] theorem Act.tau_not_in {X} : ¬Act.tau.In X := id
@[simp, grind .] theorem Act.timeout_not_in {X} : ¬Act.timeout.In X := id

namespace Proc

theorem Valid.mono {P : Proc} {m n} (h : P.Valid m) (le : m ≤ n) : P.Valid n := by
  induction P generalizing m n with
  | recursion spec _ ih => exact fun i => ih i (h i) (by omega)
  | _ => grind [Valid]

theorem Valid.subst_eq {P : Proc} {n depth values} (h : P.Valid n) (le : n ≤ depth) :
    P.subst values depth = P := by
  induction P generalizing n depth with
  | recursion spec _ ih => simp only [subst, ih _ (h _) (Nat.succ_le_succ le)]
  | _ => grind [Valid, subst]

theorem Valid.subst_closed {P : Proc} (h : P.Valid 0) {depth values} : P.subst values depth = P :=
  h.subst_eq (Nat.zero_le _)

/-- Putting processes for the variables of the outermost specification takes that binder away. -/
theorem Valid.subst {P : Proc} {n values} (h : P.Valid (n + 1)) (valid : ∀ i, (values i).Valid 0) :
    (P.subst values n).Valid n := by
  induction P generalizing n with
  | recursion spec _ ih => exact fun i => ih i (h i)
  | bound up i => have := (valid i).mono (Nat.zero_le n); grind [Valid, Proc.subst]
  | _ => grind [Valid, Proc.subst]

theorem Valid.unfold {spec index} (h : (recursion spec index).Valid 0) :
    (unfold spec index).Valid 0 :=
  (h index).subst fun _ => h

/-- The sum of a list of processes. -/
def sumOf : List Proc → Proc
  | [] => nil
  | P :: rest => sum P (sumOf rest)

end Proc

end Ccsp
