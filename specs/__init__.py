"""The mathematics behind the package: plain definitions, CrossHair harnesses and Z3 proofs."""
