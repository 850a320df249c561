"""The third phase: what the rows and columns of a table mean, judged by its first rows.

`header` sets titles and the header apart, and `selection` applies `drop` and `where`. Then
`decision` tries the `rules` in order. They look at the table as a matrix (`grid`) and as a list
(`ends`). What a rule only guesses must pass the `checks`.
"""
