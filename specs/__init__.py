"""The mathematics behind the package: the Z3 proof, and the CrossHair harnesses."""
