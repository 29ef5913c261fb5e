"""What is to be planned, what a plan is, and the rules that it must keep."""
