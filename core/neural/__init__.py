"""Wang, Zheng and Zhou's face identification: a Transformer that points from co-edge to co-edge, in NumPy."""
