max
 5 a + 4 b + 3 c + 0.5 s
st
 2 a + 3 b + c + s <= 11.5
 4 a + b + 2 c <= 11
 s - 1000 on <= 0
 3 a + 4 b + 2 c - 3 on = 8
bounds
 -2.5 <= c <= 7
general
 a b c
binary
 on
end
