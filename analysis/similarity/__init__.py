"""φm against z/Λ, and whether its correlation is physics or the shared u∗."""
