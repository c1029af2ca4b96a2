//! Readers and writers of stochastic rounding test vectors and tensors.
