import Ccsp.Paper.Congruence

/-!
# Strong bisimulations up to congruence

Suppose that each step of either side of some pairs is answered by the other side, and that the two
targets are related by the least congruence that has the pairs. Then the pairs are strongly
bisimilar.

The proof is by induction on why two processes are related. For an operator, the arguments answer
each other's steps, and so idle in the same environments. So each rule of Figure 1 that gives one
side a step gives the other side one too. This is the idea behind the rule `pairs`.
-/

namespace Ccsp.Beyond

open Proc

/-- The least congruence that contains `base` and strong bisimilarity. Recursion is left out. -/
inductive Closure (base : Proc → Proc → Prop) : Proc → Proc → Prop where
  | base {P Q} : base P Q → Closure base P Q
  | strong {P Q} : Strong P Q → Closure base P Q
  | symm {P Q} : Closure base P Q → Closure base Q P
  | trans {P M Q} : Closure base P M → Closure base M Q → Closure base P Q
  | pre {α P Q} : Closure base P Q → Closure base (pre α P) (pre α Q)
  /-- `P` and `Q` are sums, with related summands. -/
  | sum {ι : Type} {P Q} (f g : ι → Proc) : (∀ α Z, Step P α Z ↔ ∃ i, Step (f i) α Z) →
      (∀ α Z, Step Q α Z ↔ ∃ i, Step (g i) α Z) → (∀ i, Closure base (f i) (g i)) → Closure base P Q
  | par {S P Q P' Q'} :
    Closure base P P' → Closure base Q Q' → Closure base (par S P Q) (par S P' Q')
  | hide {I P Q} : Closure base P Q → Closure base (hide I P) (hide I Q)
  | rename {R P Q} : Closure base P Q → Closure base (rename R P) (rename R Q)
  | theta {L U P Q} : Closure base P Q → Closure base (theta L U P) (theta L U Q)
  | psi {X P Q} : Closure base P Q → Closure base (psi X P) (psi X Q)

variable {base : Proc → Proc → Prop} {P Q P' Q' : Proc}

theorem Closure.mono {wider} (h : Closure base P Q) (more : ∀ {P Q}, base P Q → wider P Q) :
    Closure wider P Q := by
  induction h with
  | base h => exact .base (more h)
  | strong h => exact .strong h
  | symm _ ih => exact ih.symm
  | trans _ _ ih ih' => exact ih.trans ih'
  | sum f g left right _ ih => exact .sum f g left right ih
  | par _ _ ih ih' => exact ih.par ih'
  | pre _ ih => exact ih.pre
  | hide _ ih => exact ih.hide
  | rename _ ih => exact ih.rename
  | theta _ ih => exact ih.theta
  | psi _ ih => exact ih.psi

/-- `Q` answers each step of `P`. -/
def Matches (base : Proc → Proc → Prop) (P Q : Proc) : Prop :=
  ∀ α P', Step P α P' → ∃ Q', Step Q α Q' ∧ Closure base P' Q'

namespace Matches

theorem idles {X} (h : Matches base Q P) (idles : Idles P X) : Idles Q X :=
  fun α _ step => (h α _ step).elim fun _ answer => idles α _ answer.1

theorem trans {M} (h : Matches base P M) (h' : Matches base M Q) :
    Matches base P Q := fun α _ step =>
  have ⟨_, step, left⟩ := h α _ step
  have ⟨Q', step, right⟩ := h' α _ step
  ⟨Q', step, left.trans right⟩

theorem par {S} (left : Matches base P P') (right : Matches base Q Q')
    (relatedLeft : Closure base P P')
    (relatedRight : Closure base Q Q') : Matches base (par S P Q) (par S P' Q') := by
  intro α Z whole
  rcases step_par.mp whole with ⟨_, step, alone, rfl⟩ | ⟨_, step, alone, rfl⟩
    | ⟨_, _, step, step', both, rfl⟩
  · obtain ⟨_, step, next⟩ := left _ _ step
    exact ⟨_, (step.derives.parLeft alone).step, next.par relatedRight⟩
  · obtain ⟨_, step, next⟩ := right _ _ step
    exact ⟨_, (step.derives.parRight alone).step, relatedLeft.par next⟩
  · obtain ⟨_, step, next⟩ := left _ _ step
    obtain ⟨_, step', next'⟩ := right _ _ step'
    exact ⟨_, (step.derives.parBoth step'.derives both).step, next.par next'⟩

theorem hide {I} (h : Matches base P Q) : Matches base (hide I P) (hide I Q) := by
  intro β Z whole
  obtain ⟨α, _, step, label, rfl⟩ := step_hide.mp whole
  obtain ⟨_, step, next⟩ := h _ _ step
  exact ⟨_, step_hide.mpr ⟨α, _, step, label, rfl⟩, next.hide⟩

theorem rename {R} (h : Matches base P Q) : Matches base (rename R P) (rename R Q) := by
  intro β Z whole
  obtain ⟨α, _, step, label, rfl⟩ := step_rename.mp whole
  obtain ⟨_, step, next⟩ := h _ _ step
  exact ⟨_, step_rename.mpr ⟨α, _, step, label, rfl⟩, next.rename⟩

theorem theta {L U} (h : Matches base P Q) (back : Matches base Q P) :
    Matches base (theta L U P) (theta L U Q) := by
  intro α Z whole
  rcases step_theta.mp whole with ⟨_, step, label, rfl⟩ | ⟨step, allowed⟩ <;>
    obtain ⟨_, step, next⟩ := h _ _ step
  · exact ⟨_, step_theta.mpr (.inl ⟨_, step, label, rfl⟩), next.theta⟩
  · exact ⟨_, step_theta.mpr (.inr ⟨step, allowed.imp_right back.idles⟩), next⟩

theorem psi {X} (h : Matches base P Q) (back : Matches base Q P) :
    Matches base (psi X P) (psi X Q) := by
  intro α Z whole
  rcases step_psi.mp whole with ⟨step, label⟩ | ⟨_, step, label, idles, rfl⟩ <;>
    obtain ⟨_, step, next⟩ := h _ _ step
  · exact ⟨_, step_psi.mpr (.inl ⟨step, label⟩), next⟩
  · exact ⟨_, step_psi.mpr (.inr ⟨_, step, label, back.idles idles, rfl⟩), next.theta⟩

end Matches

theorem Closure.matches (answered : ∀ {P Q}, base P Q → Matches base P Q ∧ Matches base Q P)
    (h : Closure base P Q) : Matches base P Q ∧ Matches base Q P := by
  induction h with
  | base h => exact answered h
  | strong h =>
    exact ⟨fun _ _ step => (h.step step).imp fun _ => .imp_right .strong,
      fun _ _ step => (Strong.step h.symm step).imp fun _ => .imp_right .strong⟩
  | symm _ ih => exact ih.symm
  | trans _ _ ih ih' => exact ⟨ih.1.trans ih'.1, ih'.2.trans ih.2⟩
  | pre h => have := h.symm; constructor <;> (intro α Z step; simp_all)
  | sum f g left right _ ih =>
    constructor <;> intro α Z step
    · obtain ⟨i, step⟩ := (left _ _).mp step
      exact ((ih i).1 _ _ step).imp fun _ => .imp_left fun step => (right _ _).mpr ⟨i, step⟩
    · obtain ⟨i, step⟩ := (right _ _).mp step
      exact ((ih i).2 _ _ step).imp fun _ => .imp_left fun step => (left _ _).mpr ⟨i, step⟩
  | par h h' ih ih' => exact ⟨ih.1.par ih'.1 h h', ih.2.par ih'.2 h.symm h'.symm⟩
  | hide _ ih => exact ⟨ih.1.hide, ih.2.hide⟩
  | rename _ ih => exact ⟨ih.1.rename, ih.2.rename⟩
  | theta _ ih => exact ⟨ih.1.theta ih.2, ih.2.theta ih.1⟩
  | psi _ ih => exact ⟨ih.1.psi ih.2, ih.2.psi ih.1⟩

theorem rooted_of_matches {th} (answered : ∀ {P Q}, base P Q → Matches base P Q ∧ Matches base Q P)
    (h : base P Q) : Rooted th P Q :=
  IsStrongBisimulation.rooted ⟨Closure.symm, fun h => (h.matches answered).1 _ _⟩ (Closure.base h)

end Ccsp.Beyond
