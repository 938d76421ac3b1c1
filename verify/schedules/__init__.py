"""What finds schedules without a proof. The evaluator prices whatever comes out."""
