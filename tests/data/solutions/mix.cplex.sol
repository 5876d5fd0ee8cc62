<?xml version = "1.0" encoding="UTF-8" standalone="yes"?>
<CPLEXSolution version="1.2">
 <header
   problemName="mix.lp"
   objectiveValue="109.81458333333333"
   solutionTypeValue="1"
   solutionTypeString="basic"
   solutionStatusValue="1"
   solutionStatusString="optimal"
   solutionMethodString="dual"
   primalFeasible="1"
   dualFeasible="1"
   simplexIterations="2"
   writeLevel="1"/>
 <quality
   epRHS="9.9999999999999995e-07"
   epOpt="9.9999999999999995e-07"
   maxPrimalInfeas="0"
   maxDualInfeas="0"
   maxPrimalResidual="2.4984354862755964e-15"
   maxDualResidual="2.2204460492503131e-16"
   maxX="20"
   maxPi="1.8437500000000002"
   maxSlack="12.437499999999996"
   maxRedCost="0.34583333333333344"
   kappa="4.7281249999999995"/>
 <linearConstraints>
  <constraint name="labour" index="0" status="LL" slack="0" dual="1.8437500000000002"/>
  <constraint name="steel" index="1" status="LL" slack="0" dual="0.5104166666666663"/>
  <constraint name="contract" index="2" status="BS" slack="-12.437499999999996" dual="0"/>
 </linearConstraints>
 <variables>
  <variable name="a" index="0" status="BS" value="11.338541666666663" reducedCost="0"/>
  <variable name="b" index="1" status="UL" value="20" reducedCost="0.34583333333333344"/>
  <variable name="c" index="2" status="BS" value="6.0989583333333348" reducedCost="0"/>
 </variables>
</CPLEXSolution>
