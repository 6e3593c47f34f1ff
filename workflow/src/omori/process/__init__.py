"""The parts that every kind of model is made of, and the simulator that runs them."""
