"""The campaign that compares compiled kernels with interpreted ones, with bounds checks on."""
