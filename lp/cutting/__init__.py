"""Engine 3 by cutting planes. `rounds` is the method, and the other modules are its steps."""
