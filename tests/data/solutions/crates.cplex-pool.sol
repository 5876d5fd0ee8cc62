<?xml version = "1.0" encoding="UTF-8" standalone="yes"?>
<CPLEXSolutions version="1.2">
 <CPLEXSolution version="1.2">
  <header
    problemName="crates.mps"
    solutionName="incumbent"
    solutionIndex="-1"
    objectiveValue="-1"
    solutionTypeValue="3"
    solutionTypeString="primal"
    solutionStatusValue="101"
    solutionStatusString="integer optimal solution"
    solutionMethodString="mip"
    primalFeasible="1"
    dualFeasible="1"
    MIPNodes="0"
    MIPIterations="0"
    writeLevel="1"/>
  <quality
    epInt="1.0000000000000001e-05"
    epRHS="9.9999999999999995e-07"
    maxIntInfeas="0"
    maxPrimalInfeas="0"
    maxX="1"
    maxSlack="1"/>
  <linearConstraints>
   <constraint name="ROOM" index="0" slack="1"/>
  </linearConstraints>
  <variables>
   <variable name="X" index="0" value="1"/>
  </variables>
 </CPLEXSolution>
 <CPLEXSolution version="1.2">
  <header
    problemName="crates.mps"
    solutionName="p3"
    solutionIndex="0"
    objectiveValue="-1"
    solutionTypeValue="3"
    solutionTypeString="primal"
    solutionStatusValue="127"
    solutionStatusString="integer feasible solution"
    solutionMethodString="mip"
    primalFeasible="0"
    dualFeasible="0"
    writeLevel="1"/>
  <quality
    epInt="1.0000000000000001e-05"
    epRHS="9.9999999999999995e-07"
    maxIntInfeas="0"
    maxPrimalInfeas="0"
    maxX="1"
    maxSlack="1"/>
  <linearConstraints>
   <constraint name="ROOM" index="0" slack="1"/>
  </linearConstraints>
  <variables>
   <variable name="X" index="0" value="1"/>
  </variables>
 </CPLEXSolution>
 <CPLEXSolution version="1.2">
  <header
    problemName="crates.mps"
    solutionName="p1"
    solutionIndex="1"
    objectiveValue="0"
    solutionTypeValue="3"
    solutionTypeString="primal"
    solutionStatusValue="127"
    solutionStatusString="integer feasible solution"
    solutionMethodString="mip"
    primalFeasible="0"
    dualFeasible="0"
    writeLevel="1"/>
  <quality
    epInt="1.0000000000000001e-05"
    epRHS="9.9999999999999995e-07"
    maxIntInfeas="0"
    maxPrimalInfeas="0"
    maxX="0"
    maxSlack="3"/>
  <linearConstraints>
   <constraint name="ROOM" index="0" slack="3"/>
  </linearConstraints>
  <variables>
   <variable name="X" index="0" value="0"/>
  </variables>
 </CPLEXSolution>
</CPLEXSolutions>
