"""For `crosshair check --extra_plugin`: FindPivots relaxes on < and not on ≤."""

from specs.symbolic.arguments import plant

plant("strict-find-pivots")
