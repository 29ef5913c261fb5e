"""Instance generators and the studies of the paper."""
