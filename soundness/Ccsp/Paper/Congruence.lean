import Ccsp.Paper.Stability

/-!
# Theorem `thm:congruence`

The rooted relation is a full congruence.

For the operators, this follows from Proposition `prop:stability`. For recursion, take all pairs of
expressions that differ only in having `⟨x | 𝒮⟩` or `⟨x | 𝒮'⟩` in some places. By induction on the
derivation of a transition, those pairs are a rooted bisimulation up to bisimilarity.
-/

namespace Ccsp

open Proc Act

variable {th : Theory} {e : Situation} {P Q P' Q' : Proc} {α : Act}

theorem Fires.of_steps (h : Fires th P α e) (steps : ∀ {α Z}, Step Q α Z → Step P α Z) :
    Fires th Q α e :=
  h.of_offers fun _ _ _ step => ⟨_, steps step⟩

theorem Rooted.pre (h : Bisim th none P Q) : Rooted th (pre α P) (pre α Q) := by
  have half {P Q} (h : Bisim th none P Q) : FirstSteps th (Bisim th) (.pre α P) (.pre α Q) := by
    intro _ e _ _ step
    obtain ⟨rfl, rfl⟩ := step_pre.mp step
    exact ⟨Q, by simp, h.settle e⟩
  exact ⟨half h, half h.symm⟩

theorem Rooted.sum (left : Rooted th P P') (right : Rooted th Q Q') :
    Rooted th (sum P Q) (sum P' Q') := by
  have half {P P' Q Q'} (left : Rooted th P P') (right : Rooted th Q Q') :
      FirstSteps th (Bisim th) (.sum P Q) (.sum P' Q') := by
    intro α e Z fires step
    rcases step_sum.mp step with step | step
    · have := left.1 (fires.of_steps (by grind)) step; grind
    · have := right.1 (fires.of_steps (by grind)) step; grind
  exact ⟨half left right, half left.symm right.symm⟩

theorem Context.rooted {C} (K : Context C) (c : C) (h : Rooted th P Q) :
    Rooted th (K.fill c P) (K.fill c Q) := by
  have half {P Q} (h : Rooted th P Q) : FirstSteps th (Bisim th) (K.fill c P) (K.fill c Q) := by
    intro β e Z fires whole
    rcases K.step_iff.mp whole with ⟨c', own, rfl⟩ | ⟨α, c', P', step, via, rfl⟩
    · exact ⟨_, K.lift_own own, K.bisim c' h.bisim⟩
    · obtain ⟨e', fires, lifts⟩ := K.fires fires via
      obtain ⟨Q', step, next⟩ := h.1 fires step
      exact ⟨_, K.lift via step, lifts next⟩
  exact ⟨half h, half h.symm⟩

theorem Rooted.par {S} (left : Rooted th P P') (right : Rooted th Q Q') :
    Rooted th (par S P Q) (par S P' Q') :=
  ((Context.parLeft S).rooted Q left).trans ((Context.parRight S).rooted P' right)

theorem Rooted.hide {I} (h : Rooted th P Q) : Rooted th (hide I P) (hide I Q) :=
  (Context.hide I).rooted ⟨⟩ h

theorem Rooted.rename {R} (h : Rooted th P Q) : Rooted th (rename R P) (rename R Q) :=
  (Context.rename R).rooted ⟨⟩ h

theorem Rooted.idles {X} (h : Rooted th P Q) (idles : Idles P X) : Idles Q X :=
  (FirstSteps.offersNoMore h.2).idles idles

theorem Rooted.theta {L U} (h : Rooted th P Q) : Rooted th (theta L U P) (theta L U Q) := by
  by_cases idles : Idles P L
  · exact ((theta_of_idles idles).trans h).trans (theta_of_idles (h.idles idles)).symm
  have half {P Q} (h : Rooted th P Q) (busy : ¬Idles P L) :
      FirstSteps th (Bisim th) (.theta L U P) (.theta L U Q) := by
    intro α e Z _ whole
    rcases step_theta.mp whole with ⟨P', step, rfl, rfl⟩ | ⟨step, within⟩
    · obtain ⟨Q', step, next⟩ := h.1 (.action (by simp)) step
      exact ⟨_, step_theta_tau step, (next.theta (.inl rfl)).settle e⟩
    · have within := within.resolve_right busy
      obtain ⟨Q', step, next⟩ := h.1 (.action (by grind)) step
      exact ⟨Q', step_theta.mpr (.inr ⟨step, .inl within⟩), next.settle e⟩
  exact ⟨half h idles, half h.symm (mt h.symm.idles idles)⟩

theorem Rooted.psi {X} (h : Rooted th P Q) : Rooted th (psi X P) (psi X Q) := by
  have half {P Q} (h : Rooted th P Q) : FirstSteps th (Bisim th) (.psi X P) (.psi X Q) := by
    intro α e Z _ whole
    rcases step_psi.mp whole with ⟨step, action⟩ | ⟨P', step, rfl, idles, rfl⟩
    · obtain ⟨Q', step, next⟩ := h.1 (.action action) step
      exact ⟨Q', step_psi.mpr (.inl ⟨step, action⟩), next.settle e⟩
    · obtain ⟨Q', step, next⟩ := h.1 (.timeout fun _ => idles) step
      exact ⟨_, step_psi.mpr (.inr ⟨Q', step, rfl, h.idles idles, rfl⟩),
        (next.theta (.inr ⟨rfl, rfl⟩)).settle e⟩
  exact ⟨half h, half h.symm⟩

/-! ## Recursion -/

/-- Expressions that are the same, except in places where `hole` relates them. No such place lies
under `θ` or `ψ`. -/
inductive SameBut (hole : Proc → Proc → Prop) : Proc → Proc → Prop where
  | hole {P Q : Proc} : hole P Q → SameBut hole P Q
  | fixed {P : Proc} : (∀ values depth, P.subst values depth = P) → SameBut hole P P
  | bound {up index : Nat} : SameBut hole (bound up index) (bound up index)
  | pre {α : Act} {P Q : Proc} : SameBut hole P Q → SameBut hole (pre α P) (pre α Q)
  | sum {P Q P' Q' : Proc} : SameBut hole P P' → SameBut hole Q Q' →
      SameBut hole (sum P Q) (sum P' Q')
  | par {S : ActionSet} {P Q P' Q' : Proc} : SameBut hole P P' → SameBut hole Q Q' →
      SameBut hole (par S P Q) (par S P' Q')
  | hide {I : ActionSet} {P Q : Proc} : SameBut hole P Q → SameBut hole (hide I P) (hide I Q)
  | rename {R : Name → Name → Prop} {P Q : Proc} : SameBut hole P Q →
      SameBut hole (rename R P) (rename R Q)
  | recursion {S S' : Nat → Proc} {index : Nat} : (∀ i, SameBut hole (S i) (S' i)) →
      SameBut hole (recursion S index) (recursion S' index)

namespace SameBut

variable {hole : Proc → Proc → Prop}

theorem refl (P : Proc) : SameBut hole P P := by
  induction P with
  | nil | theta | psi | state => exact .fixed fun _ _ => rfl
  | bound => exact .bound
  | pre _ _ ih => exact .pre ih
  | sum _ _ ih ih' => exact .sum ih ih'
  | par _ _ _ ih ih' => exact .par ih ih'
  | hide _ _ ih => exact .hide ih
  | rename _ _ ih => exact .rename ih
  | recursion _ _ ih => exact .recursion ih

theorem symm (symmetric : ∀ {P Q}, hole P Q → hole Q P) (h : SameBut hole P Q) :
    SameBut hole Q P := by
  induction h with
  | hole h => exact .hole (symmetric h)
  | fixed h => exact .fixed h
  | recursion _ ih => exact .recursion ih
  | _ => grind [SameBut]

theorem subst (closed : ∀ {P Q}, hole P Q → P.Valid 0 ∧ Q.Valid 0) (h : SameBut hole P Q) {f g}
    (values : ∀ i, SameBut hole (f i) (g i)) (depth) :
    SameBut hole (P.subst f depth) (Q.subst g depth) := by
  induction h generalizing depth with
  | hole h => rw [(closed h).1.subst_closed, (closed h).2.subst_closed]; exact .hole h
  | fixed h => rw [h, h]; exact .fixed h
  | bound => simp only [Proc.subst]; split; exact values _; exact .bound
  | pre _ ih => exact .pre (ih _)
  | sum _ _ ih ih' => exact .sum (ih _) (ih' _)
  | par _ _ ih ih' => exact .par (ih _) (ih' _)
  | hide _ ih => exact .hide (ih _)
  | rename _ ih => exact .rename (ih _)
  | recursion _ ih => exact .recursion fun i => ih i _

end SameBut

/-- Two specifications whose equations are equal for all values of their variables. The variable
`x_i` of the first is `x_(place i)` in the second, and `back` is the inverse of `place`. -/
structure SameEquations (th : Theory) (S S' : Nat → Proc) (place back : Nat → Nat) : Prop where
  valid : (recursion S 0).Valid 0
  valid' : (recursion S' 0).Valid 0
  inverse : ∀ i, back (place i) = i ∧ place (back i) = i
  bodies : ∀ values : Nat → Proc, (∀ i, (values i).Valid 0) →
    ∀ i, Rooted th ((S i).subst (values <| place ·) 0) ((S' (place i)).subst values 0)

inductive EqualBodies (th : Theory) : Proc → Proc → Prop where
  | mk {S S' place back} (index) : SameEquations th S S' place back →
      EqualBodies th (recursion S index) (recursion S' (place index))

theorem EqualBodies.symm (h : EqualBodies th P Q) : EqualBodies th Q P := by
  obtain @⟨S, S', place, back, index, valid, valid', inverse, bodies⟩ := h
  have same : SameEquations th S' S back place := ⟨valid', valid, (inverse · |>.symm),
    fun values closed i => by
      simpa [inverse] using (bodies (values <| back ·) (closed <| back ·) (back i)).symm⟩
  simpa [inverse] using EqualBodies.mk (place index) same

theorem EqualBodies.closed : EqualBodies th P Q → P.Valid 0 ∧ Q.Valid 0
  | ⟨_, same⟩ => ⟨same.valid, same.valid'⟩

/-- The induction. It is `Q` that must be able to fire, so that we need not know yet that both sides
idle in the same environments. -/
theorem SameBut.step (step : Step P α P') (h : SameBut (EqualBodies th) P Q)
    (fires : Fires th Q α e) :
    ∃ Q', Step Q α Q' ∧ thenBisim th (SameBut (EqualBodies th)) e P' Q' := by
  let Goal e α P' Q := ∃ Q', Step Q α Q' ∧ thenBisim th (SameBut (EqualBodies th)) e P' Q'
  have same {e P α P'} (step : Derives Idles P α P') : Goal e α P' P :=
    ⟨_, step.step, _, .refl _, .refl⟩
  have through {C} (K : Context C) {c c' e α β P' Q Z} (via : K.via c α β c')
      (fires : Fires th (K.fill c Q) β e) (ih : ∀ {e}, Fires th Q α e → Goal e α P' Q)
      (around : ∀ {M}, SameBut (EqualBodies th) P' M → SameBut (EqualBodies th) Z (K.fill c' M)) :
      Goal e β Z (K.fill c Q) := by
    obtain ⟨e', fires, lifts⟩ := K.fires fires via
    obtain ⟨Q', step, M, h, next⟩ := ih fires
    exact ⟨_, K.lift via step, _, around h, lifts next⟩
  have derives := step.derives
  clear step
  induction derives generalizing Q e with
  | pre =>
    rcases h with ⟨⟨⟩⟩ | _ | _ | h
    · exact same .pre
    · exact ⟨_, step_pre.mpr ⟨rfl, rfl⟩, _, h, .refl⟩
  | sumLeft step ih =>
    cases h with
    | hole h => cases h
    | fixed => exact same (.sumLeft step)
    | sum h _ => exact (ih h (fires.of_steps (by grind))).imp fun _ => .imp_left (by grind)
  | sumRight step ih =>
    cases h with
    | hole h => cases h
    | fixed => exact same (.sumRight step)
    | sum _ h => exact (ih h (fires.of_steps (by grind))).imp fun _ => .imp_left (by grind)
  | renameVisible step image ih =>
    cases h with
    | hole h => cases h
    | fixed => exact same (.renameVisible step image)
    | rename h =>
      exact through (.rename _) (c := ⟨⟩) (c' := ⟨⟩) (α := visible _) ⟨_, rfl, image⟩ fires
        (ih h) .rename
  | renameTau step ih =>
    cases h with
    | hole h => cases h
    | fixed => exact same (.renameTau step)
    | rename h => exact through (.rename _) (c := ⟨⟩) (c' := ⟨⟩) (α := tau) rfl fires (ih h) .rename
  | renameTimeout step ih =>
    cases h with
    | hole h => cases h
    | fixed => exact same (.renameTimeout step)
    | rename h =>
      exact through (.rename _) (c := ⟨⟩) (c' := ⟨⟩) (α := timeout) rfl fires (ih h) .rename
  | parLeft step alone ih =>
    cases h with
    | hole h => cases h
    | fixed => exact same (.parLeft step alone)
    | par h h' => exact through (.parLeft _) ⟨rfl, .inl ⟨alone, rfl⟩⟩ fires (ih h) (.par · h')
  | parRight step alone ih =>
    cases h with
    | hole h => cases h
    | fixed => exact same (.parRight step alone)
    | par h' h => exact through (.parRight _) ⟨rfl, .inl ⟨alone, rfl⟩⟩ fires (ih h) (.par h' ·)
  | parBoth step step' within ih ih' =>
    cases h with
    | hole h => cases h
    | fixed => exact same (.parBoth step step' within)
    | par h h' =>
      obtain ⟨_, step, _, h, next⟩ := ih h (.action (by grind))
      obtain ⟨_, step', _, h', next'⟩ := ih' h' (.action (by grind))
      exact ⟨_, (Derives.parBoth step.derives step'.derives within).step, _, .par h h',
        next.par next'⟩
  | hideKeep step kept ih =>
    cases h with
    | hole h => cases h
    | fixed => exact same (.hideKeep step kept)
    | hide h => exact through (.hide _) (c := ⟨⟩) (c' := ⟨⟩) (.inl ⟨kept, rfl⟩) fires (ih h) .hide
  | hideTau step hidden ih =>
    cases h with
    | hole h => cases h
    | fixed => exact same (.hideTau step hidden)
    | hide h => exact through (.hide _) (c := ⟨⟩) (c' := ⟨⟩) (.inr ⟨hidden, rfl⟩) fires (ih h) .hide
  | @recursion S index _ _ step ih =>
    cases h with
    | fixed => exact same (.recursion step)
    | recursion bodies =>
      have h := (bodies index).subst EqualBodies.closed (fun i => .recursion (index := i) bodies) 0
      exact (ih h (fires.of_steps step_recursion.mpr)).imp fun _ => .imp_left step_recursion.mpr
    | hole h =>
      -- First put the other recursion into this body, and then change the body.
      obtain @⟨_, S', _, _, _, same⟩ := h
      have h := (refl (S index)).subst EqualBodies.closed (fun i => .hole (EqualBodies.mk i same)) 0
      have equal := same.bodies (.recursion S') (fun _ => same.valid') index
      have fires := equal.symm.fires (fires.of_steps step_recursion.mpr)
      obtain ⟨_, step, M, h, next⟩ := ih h fires
      obtain ⟨Q', step, next'⟩ := equal.1 fires step
      exact ⟨Q', step_recursion.mpr step, M, h, next.trans next'⟩
  | _ =>
    cases h with
    | hole h => cases h
    | fixed => exact same (by grind [Derives])

theorem EqualBodies.rooted (h : EqualBodies th P Q) : Rooted th P Q := by
  have symm {P Q} (h : SameBut (EqualBodies th) P Q) := h.symm EqualBodies.symm
  refine Rooted.upTo (SameBut (EqualBodies th)) symm (fun h _ _ _ fires step => ?_) (.hole h)
  refine h.step step (fires.of_offers fun _ _ action step => ?_)
  exact ((symm h).step step (.action action)).imp fun _ => And.left

/-! ## Expressions with bound variables -/

/-- Expressions inside `n` specifications are equal for all values of those variables. -/
def EqualInside (th : Theory) : Nat → Proc → Proc → Prop
  | 0, P, Q => Rooted th P Q
  | n + 1, P, Q => ∀ values : Nat → Proc, (∀ i, (values i).Valid 0) →
      EqualInside th n (P.subst values n) (Q.subst values n)

namespace EqualInside

variable {n : Nat}

theorem refl : EqualInside th n P P := by
  induction n generalizing P with
  | zero => exact Rooted.refl
  | succ n ih => exact fun _ _ => ih

theorem trans {M} (h : EqualInside th n P M) (h' : EqualInside th n M Q) :
    EqualInside th n P Q := by
  induction n generalizing P M Q with
  | zero => exact Rooted.trans h h'
  | succ n ih => exact fun values valid => ih (h values valid) (h' values valid)

theorem of_fixed (h : Rooted th P Q)
    (fixed : ∀ values n, P.subst values n = P ∧ Q.subst values n = Q) :
    EqualInside th n P Q := by
  induction n with
  | zero => exact h
  | succ n ih => exact fun values _ => by rw [(fixed values n).1, (fixed values n).2]; exact ih

/-- For any operator that substitution passes through. -/
theorem operator (f : Proc → Proc → Proc)
    (passes : ∀ P Q values n, (f P Q).subst values n = f (P.subst values n) (Q.subst values n))
    (congruent : ∀ {P P' Q Q'}, Rooted th P P' → Rooted th Q Q' → Rooted th (f P Q) (f P' Q'))
    (left : EqualInside th n P P') (right : EqualInside th n Q Q') :
    EqualInside th n (f P Q) (f P' Q') := by
  induction n generalizing P P' Q Q' with
  | zero => exact congruent left right
  | succ n ih =>
    intro values valid
    rw [passes, passes]
    exact ih (left values valid) (right values valid)

theorem recursion {S S' index} (valid : (recursion S 0).Valid n) (valid' : (recursion S' 0).Valid n)
    (h : ∀ i, EqualInside th (n + 1) (S i) (S' i)) :
    EqualInside th n (recursion S index) (recursion S' index) := by
  induction n generalizing S S' with
  | zero =>
    exact EqualBodies.rooted (.mk (place := id) (back := id) index
      ⟨valid, valid', by simp, fun values closed i => h i values closed⟩)
  | succ n ih =>
    exact fun values closed =>
      ih (valid.subst closed) (valid'.subst closed) fun i => h i values closed

end EqualInside

/-- `Q` may take the place of `P`, wherever `P` is valid. This is the congruence for expressions. -/
def Replaces (th : Theory) (P Q : Proc) : Prop :=
  ∀ n, P.Valid n → Q.Valid n ∧ EqualInside th n P Q

namespace Replaces

theorem refl : Replaces th P P :=
  fun _ valid => ⟨valid, .refl⟩

theorem trans {M} (h : Replaces th P M) (h' : Replaces th M Q) : Replaces th P Q := fun n valid =>
  have ⟨valid, left⟩ := h n valid
  have ⟨valid, right⟩ := h' n valid
  ⟨valid, left.trans right⟩

theorem rooted (h : Replaces th P Q) (valid : P.Valid 0) : Rooted th P Q :=
  (h 0 valid).2

theorem of_rooted (h : Rooted th P Q) (valid : P.Valid 0) (valid' : Q.Valid 0) : Replaces th P Q :=
  fun n _ => ⟨valid'.mono (Nat.zero_le n),
    .of_fixed h fun _ _ => ⟨valid.subst_closed, valid'.subst_closed⟩⟩

theorem unary (f : Proc → Proc) (h : Replaces th P Q)
    (congruent : ∀ {P Q}, Rooted th P Q → Rooted th (f P) (f Q))
    (validity : ∀ P n, (f P).Valid n ↔ P.Valid n := by intros; rfl)
    (passes : ∀ P values n, (f P).subst values n = f (P.subst values n) := by intros; rfl) :
    Replaces th (f P) (f Q) := fun n valid =>
  have ⟨valid, h⟩ := h n ((validity _ _).mp valid)
  ⟨(validity _ _).mpr valid,
    .operator (fun P _ => f P) (fun _ _ => passes _) (fun h _ => congruent h) h h⟩

theorem pre (h : Replaces th P Q) : Replaces th (pre α P) (pre α Q) :=
  unary (.pre α) h (.pre ·.bisim)

theorem hide {I} (h : Replaces th P Q) : Replaces th (hide I P) (hide I Q) :=
  unary (.hide I) h .hide

theorem rename {R} (h : Replaces th P Q) : Replaces th (rename R P) (rename R Q) :=
  unary (.rename R) h .rename

theorem sum (left : Replaces th P P') (right : Replaces th Q Q') :
    Replaces th (sum P Q) (sum P' Q') := fun n valid =>
  ⟨⟨(left n valid.1).1, (right n valid.2).1⟩,
    .operator .sum (by intros; rfl) .sum (left n valid.1).2 (right n valid.2).2⟩

theorem par {S} (left : Replaces th P P') (right : Replaces th Q Q') :
    Replaces th (par S P Q) (par S P' Q') := fun n valid =>
  ⟨⟨(left n valid.1).1, (right n valid.2).1⟩,
    .operator (.par S) (by intros; rfl) .par (left n valid.1).2 (right n valid.2).2⟩

theorem theta {L U} (h : Replaces th P Q) : Replaces th (theta L U P) (theta L U Q) :=
  fun _ valid => ⟨(h 0 valid).1, .of_fixed (h.rooted valid).theta fun _ _ => ⟨rfl, rfl⟩⟩

theorem psi {X} (h : Replaces th P Q) : Replaces th (psi X P) (psi X Q) :=
  fun _ valid => ⟨(h 0 valid).1, .of_fixed (h.rooted valid).psi fun _ _ => ⟨rfl, rfl⟩⟩

theorem recursion {S S' index} (h : ∀ i, Replaces th (S i) (S' i)) :
    Replaces th (recursion S index) (recursion S' index) := fun _ valid =>
  have valid' i := (h i _ (valid i)).1
  ⟨valid', .recursion valid valid' fun i => (h i _ (valid i)).2⟩

end Replaces

end Ccsp
