"""The two immutable values, `Graph` and `NSG`, and the example graphs."""
