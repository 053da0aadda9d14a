-- Runs the examples that the arguments name, some of SBV's and some on crates, on the solver that SBV_Z3 points to.
module Main (main) where

import Data.List (sort)
import Data.SBV
import qualified Documentation.SBV.Examples.Misc.Enumerate as Enumerate
import qualified Documentation.SBV.Examples.Optimization.LinearOpt as LinearOpt
import qualified Documentation.SBV.Examples.Optimization.Production as Production
import qualified Documentation.SBV.Examples.Optimization.VM as VM
import qualified Documentation.SBV.Examples.ProofTools.BMC as BMC
import qualified Documentation.SBV.Examples.Puzzles.DogCatMouse as DogCatMouse
import qualified Documentation.SBV.Examples.Puzzles.Fish as Fish
import qualified Documentation.SBV.Examples.Puzzles.SendMoreMoney as SendMoreMoney
import qualified Documentation.SBV.Examples.Queries.Enums as Enums
import qualified Documentation.SBV.Examples.Uninterpreted.Sort as Sort
import System.Environment (getArgs)

-- Crates of 4, 7 and 9 that hold 101 items, with a remainder condition on the small ones.
crates :: Symbolic [SInteger]
crates = do
  counts@[small, medium, large] <- sIntegers ["small", "medium", "large"]
  constrain $ sAll (.>= 0) counts
  constrain $ 4 * small + 7 * medium + 9 * large .== 101
  constrain $ small `sMod` 5 .== 2
  return counts

example :: String -> IO ()
example "SendMoreMoney" = SendMoreMoney.sendMoreMoney >>= print
example "DogCatMouse" = DogCatMouse.puzzle >>= print
example "LinearOpt" = optimize Lexicographic LinearOpt.problem >>= print
example "Production" = optimize Lexicographic Production.production >>= print
example "VM" = optimize Lexicographic VM.allocate >>= print
-- Several shortest traces exist, so only the length and the end of one are shown.
example "BMC" = mapM_ (>>= print . fmap (fmap last)) [BMC.ex1, BMC.ex2]
example "Box" = optimize Independent (crates >>= \counts -> minimize "few" (sum counts) >> maximize "many" (sum counts)) >>= print
example "Soft" = optimize Lexicographic goal >>= print
  where
    goal = do
      [small, medium, large] <- crates
      assertWithPenalty "no-large" (large .== 0) (Penalty 3 Nothing)
      assertWithPenalty "few-small" (small .< 3) (Penalty 1 Nothing)
      maximize "most-medium" medium
example "Fish" = Fish.fishOwner
example "Days" = Enums.findDays >>= print
-- Which model is found, and the order of all, is the solver's choice.
example "Enumerate" = Enumerate.four >>= print >> Enumerate.elts >>= print . sort . map show . getModelDictionaries
example "Sort" = Sort.t1 >>= print . modelExists
example "Pareto" = optimize (Pareto Nothing) goal >>= \(ParetoResult (_, front)) -> print (sort (map point front))
  where
    goal = crates >>= \[_, medium, large] -> maximize "most-medium" medium >> maximize "most-large" large
    point result = map (`getModelValue` result) ["medium", "large"] :: [Maybe Integer]
example "Function" = sat goal >>= print . modelExists
  where
    price = uninterpret "price" :: SInteger -> SInteger
    goal = sInteger "size" >>= \size -> return (size .== 7 .&& price size .== 12 .&& price (size + 1) .== 12)
example name = fail ("no example " ++ name)

main :: IO ()
main = getArgs >>= mapM_ example
