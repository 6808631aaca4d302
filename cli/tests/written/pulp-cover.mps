*SENSE:Minimize
NAME          sites
ROWS
 N  OBJ
 G  _C1
 G  _C2
 G  _C3
 G  _C4
 E  _C5
 E  _C6
COLUMNS
    MARK      'MARKER'                 'INTORG'
    mill      _C2        1.000000000000e+00
    mill      _C3        1.000000000000e+00
    mill      _C6        1.000000000000e+00
    mill      OBJ        2.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    north_gate  _C1        1.000000000000e+00
    north_gate  _C2        1.000000000000e+00
    north_gate  _C5        1.000000000000e+00
    north_gate  OBJ        3.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    old_town  _C3        1.000000000000e+00
    old_town  _C4        1.000000000000e+00
    old_town  OBJ        2.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    one       OBJ        1.000000000000e+01
    MARK      'MARKER'                 'INTORG'
    quay      _C1        1.000000000000e+00
    quay      _C4        1.000000000000e+00
    quay      OBJ        4.000000000000e+00
    MARK      'MARKER'                 'INTEND'
RHS
    RHS       _C1        1.000000000000e+00
    RHS       _C2        1.000000000000e+00
    RHS       _C3        1.000000000000e+00
    RHS       _C4        1.000000000000e+00
    RHS       _C5        1.000000000000e+00
    RHS       _C6        1.000000000000e+00
BOUNDS
 BV BND       mill    
 BV BND       north_gate
 BV BND       old_town
 FX BND       one        1.000000000000e+00
 BV BND       quay    
ENDATA
