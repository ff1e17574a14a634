import Lean
import Ccsp
import Ccsp.Program.Print

/-!
# What the package rests on

`lake env lean Audit.lean` fails if anything in the package uses an axiom beyond Lean's three, or
has compiled code that differs from its definition.
-/

open Lean

/-- info: 'Ccsp.recheck_sound' depends on axioms: [propext, Classical.choice, Quot.sound] -/
#guard_msgs in
#print axioms Ccsp.recheck_sound

run_meta do
  let env ← getEnv
  for (module, data) in env.header.moduleNames.zip env.header.moduleData do
    unless (`Ccsp).isPrefixOf module do continue
    for constant in data.constants do
      let name := constant.name
      -- Lean compiles a definition by well-founded recursion through such a helper of its own.
      if Compiler.isUnsafeRecName? name |>.isSome then continue
      if constant.isUnsafe || isExtern env name || (Compiler.getImplementedBy? env name).isSome then
        throwError "{name} is unsafe, or has code of its own"
      for used in ← collectAxioms name do
        unless [``propext, ``Classical.choice, ``Quot.sound].contains used do
          throwError "{name} uses the axiom {used}"
