import Ccsp.Program.Print

/-!
# `ccsp-recheck`

It reads each certificate, gives it to `Ccsp.recheck`, and prints the claim if that accepts it.
-/

open Ccsp Ccsp.Program

def usage := "\
usage: ccsp-recheck FILE...    check certificates, and print their claims
       ccsp-recheck --laws     print the laws that the checker knows

The exit code is 0 if all are proved, 1 if one is refused or rests on an assumption,
2 if one is damaged, and 3 if one reaches a limit of the checker."

inductive Status where
  | proved
  | limit
  | refused
  | damaged
  deriving Ord

def Status.code : Status → UInt32
  | proved => 0
  | refused => 1
  | damaged => 2
  | limit => 3

/-- As for `ccsp verify`. -/
def mostBytes := 1000000000

/-- It reads in pieces, since a pipe or a device has no size. -/
def readBytes (path : String) : IO ByteArray := do
  let file ← IO.FS.Handle.mk path .read
  let mut bytes := .empty
  repeat
    let piece ← file.read 1048576
    if piece.isEmpty then break
    bytes := bytes ++ piece
    if bytes.size > mostBytes then throw (.userError "it has more than 1 GB")
  return bytes

def checkFile (path : String) (hasHeading isLast : Bool) : IO Status := do
  let fail (status : Status) (message : String) : IO Status := do
    IO.eprintln s!"error: {path}: {message}"
    return status
  let bytes ←
    try readBytes path
    catch error => return ← fail .damaged s!"it cannot be read: {error}"
  let json := Program.parse bytes
  -- Freeing the many small objects takes a third of the time, so the last file leaves that out.
  if isLast then Runtime.forget json
  match json >>= Program.certificate with
  | .error problem => fail .damaged s!"the certificate is damaged: {problem}"
  | .ok certificate =>
    match recheck certificate with
    | .error (.damaged problem) => fail .damaged s!"the certificate is damaged: {problem}"
    | .error (.refused reason) => fail .refused s!"refused: {reason}"
    | .error (.limit what) => fail .limit s!"undecided: {what}"
    | .error (.undetermined _) =>
      fail .refused "refused: it depends on a condition that is left open"
    | .ok accepted =>
      if hasHeading then IO.println s!"{path}:"
      ((Names.of certificate.claim.objects).claim accepted).forM IO.println
      IO.println s!"theory: {theoryName accepted.claim.setting.theory}"
      IO.println s!"steps: {certificate.steps.size}"
      return .proved

def main : List String → IO UInt32
  | ["--help"] | ["-h"] => do
    IO.println usage
    return 0
  | ["--laws"] => do
    Checker.Law.all.forM (IO.println <| law ·)
    return 0
  | [] => do
    IO.eprintln usage
    return 2
  | paths => do
    let mut worst := Status.proved
    for (path, number) in paths.zipIdx 1 do
      let status ← checkFile path (paths.length > 1) (number = paths.length)
      if (compare status worst).isGT then worst := status
    return worst.code
