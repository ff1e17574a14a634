import Ccsp.Spec.Transitions

/-!
# The five relations

Definitions 1 to 4 of the paper, the concrete version of its Appendix B, strong reactive
bisimilarity and strong bisimilarity. Each field is one clause, under the paper's number.
-/

namespace Ccsp

open Act

/-- A relation `ℛ ⊆ (ℙ × ℙ) ∪ (ℙ × 𝒫(A) × ℙ)`. -/
structure Relation where
  pair : Proc → Proc → Prop
  triple : Proc → ActionSet → Proc → Prop

def Relation.Symmetric (R : Relation) : Prop :=
  (∀ P Q, R.pair P Q → R.pair Q P) ∧ ∀ P X Q, R.triple P X Q → R.triple Q X P

/-- What is related by some bisimulation of this kind. -/
def bisimilarity (IsBisimulation : Relation → Prop) : Relation where
  pair P Q := ∃ R, IsBisimulation R ∧ R.pair P Q
  triple P X Q := ∃ R, IsBisimulation R ∧ R.triple P X Q

/-- Definition 1, apart from Clause 2.d. -/
structure BranchingClauses (R : Relation) : Prop where
  symmetric : R.Symmetric
  clause1a {P Q α P'} : R.pair P Q → Step P α P' → α ≠ timeout →
    ∃ Q₁ Q₂, Silently Q Q₁ ∧ OptionalStep Q₁ α Q₂ ∧ R.pair P Q₁ ∧ R.pair P' Q₂
  clause1b {P Q} : R.pair P Q → ∀ Y, R.triple P Y Q
  clause2a {P X Q P'} : R.triple P X Q → Step P tau P' →
    ∃ Q₁ Q₂, Silently Q Q₁ ∧ OptionalStep Q₁ tau Q₂ ∧ R.triple P X Q₁ ∧ R.triple P' X Q₂
  clause2b {P X Q a P'} : R.triple P X Q → Step P (visible a) P' → X a →
    ∃ Q₁ Q₂, Silently Q Q₁ ∧ Step Q₁ (visible a) Q₂ ∧ R.triple P X Q₁ ∧ R.pair P' Q₂
  clause2c {P X Q} : R.triple P X Q → Idles P X → ∃ Q₀, Silently Q Q₀ ∧ R.pair P Q₀
  clause2e {P X Q} : R.triple P X Q → Stable P → ∃ Q₀, Silently Q Q₀ ∧ Stable Q₀

/-- Definition 1: a branching reactive bisimulation. -/
structure IsReactiveBisimulation (R : Relation) : Prop extends BranchingClauses R where
  clause2d {P X Q P'} : R.triple P X Q → Idles P X → Step P timeout P' →
    TimeoutPath (R.triple P X) (Idles · X) (R.triple P' X) Q

/-- Appendix B: Definition 1 with a Clause 2.d that elides no time-out. -/
structure IsConcreteBisimulation (R : Relation) : Prop extends BranchingClauses R where
  clause2d {P X Q P'} : R.triple P X Q → Idles P X → Step P timeout P' →
    ∃ Q₁ Q₂, Silently Q Q₁ ∧ Step Q₁ timeout Q₂ ∧ R.triple P' X Q₂

/-- Definition 2: a rooted bisimulation, where `unrooted` is the relation after the first step. -/
structure IsRootedBisimulation (unrooted R : Relation) : Prop where
  symmetric : R.Symmetric
  clause1a {P Q α P'} : R.pair P Q → Step P α P' → α ≠ timeout →
    ∃ Q', Step Q α Q' ∧ unrooted.pair P' Q'
  clause1b {P Q} : R.pair P Q → ∀ Y, R.triple P Y Q
  clause2a {P X Q P'} : R.triple P X Q → Step P tau P' →
    ∃ Q', Step Q tau Q' ∧ unrooted.triple P' X Q'
  clause2b {P X Q a P'} : R.triple P X Q → Step P (visible a) P' → X a →
    ∃ Q', Step Q (visible a) Q' ∧ unrooted.pair P' Q'
  clause2c {P X Q} : R.triple P X Q → Idles P X → R.pair P Q
  clause2d {P X Q P'} : R.triple P X Q → Idles P X → Step P timeout P' →
    ∃ Q', Step Q timeout Q' ∧ unrooted.triple P' X Q'

/-- Definition 3: a t-branching bisimulation. The paper's Clause 1 also has the labels of the
Pohlmann encoding, which no process of `CCSP_t^θ` uses. -/
structure IsTBranchingBisimulation (R : Proc → Proc → Prop) : Prop where
  symmetric {P Q} : R P Q → R Q P
  clause1 {P Q α P'} : R P Q → Step P α P' → α ≠ timeout →
    ∃ Q₁ Q₂, Silently Q Q₁ ∧ OptionalStep Q₁ α Q₂ ∧ R P Q₁ ∧ R P' Q₂
  clause2 {P Q P'} : R P Q → Step P timeout P' → TimeoutPath (R P) (R P) (R P') Q
  clause3 {P Q} : R P Q → Stable P → ∃ Q₀, Silently Q Q₀ ∧ Stable Q₀

def TBranchingBisimilar (P Q : Proc) : Prop :=
  ∃ R, IsTBranchingBisimulation R ∧ R P Q

/-- Definition 4: a rooted t-branching bisimulation, again without those labels. -/
structure IsRootedTBranchingBisimulation (R : Proc → Proc → Prop) : Prop where
  symmetric {P Q} : R P Q → R Q P
  clause1 {P Q α P'} : R P Q → Step P α P' → ∃ Q', Step Q α Q' ∧ TBranchingBisimilar P' Q'

/-- A strong reactive bisimulation, from van Glabbeek's *Reactive Bisimulation Semantics for a
Process Algebra with Timeouts*. The clauses are numbered as in Definition 1, which was made from
them. Clause 1.a is for `τ` only, as Section 2 of the paper remarks. -/
structure IsStrongReactiveBisimulation (R : Relation) : Prop where
  symmetric : R.Symmetric
  clause1a {P Q P'} : R.pair P Q → Step P tau P' → ∃ Q', Step Q tau Q' ∧ R.pair P' Q'
  clause1b {P Q} : R.pair P Q → ∀ Y, R.triple P Y Q
  clause2a {P X Q P'} : R.triple P X Q → Step P tau P' → ∃ Q', Step Q tau Q' ∧ R.triple P' X Q'
  clause2b {P X Q a P'} : R.triple P X Q → Step P (visible a) P' → X a →
    ∃ Q', Step Q (visible a) Q' ∧ R.pair P' Q'
  clause2c {P X Q} : R.triple P X Q → Idles P X → R.pair P Q
  clause2d {P X Q P'} : R.triple P X Q → Idles P X → Step P timeout P' →
    ∃ Q', Step Q timeout Q' ∧ R.triple P' X Q'

/-- A strong bisimulation, for which `t` is a label like any other. -/
structure IsStrongBisimulation (R : Proc → Proc → Prop) : Prop where
  symmetric {P Q} : R P Q → R Q P
  clause1 {P Q α P'} : R P Q → Step P α P' → ∃ Q', Step Q α Q' ∧ R P' Q'

inductive Theory where
  | reactive
  | tbranching
  | concrete
  | strongReactive
  | strong

/-- What `P = Q` means in each theory. The first three are the rooted relations. -/
def Equal : Theory → Proc → Proc → Prop
  | .reactive => (bisimilarity (IsRootedBisimulation (bisimilarity IsReactiveBisimulation))).pair
  | .concrete => (bisimilarity (IsRootedBisimulation (bisimilarity IsConcreteBisimulation))).pair
  | .tbranching => fun P Q => ∃ R, IsRootedTBranchingBisimulation R ∧ R P Q
  | .strongReactive => (bisimilarity IsStrongReactiveBisimulation).pair
  | .strong => fun P Q => ∃ R, IsStrongBisimulation R ∧ R P Q

end Ccsp
