"""The one score: how badly a solid, drawn again through its camera, explains the ink, plus a prior on its shape.

Costs are sums of prices that were set by hand, so that a solid with no regular corner costs 1 more than a box. Every
`penalty` is in that unit too. Lengths are shares of the drawing's diameter.
"""
