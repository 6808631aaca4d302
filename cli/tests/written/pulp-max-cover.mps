*SENSE:Maximize
NAME          sites
ROWS
 N  OBJ
 G  _C1
 G  _C2
 G  _C3
 G  _C4
 G  _C5
 L  _C6
COLUMNS
    MARK      'MARKER'                 'INTORG'
    met_a     _C1       -1.000000000000e+00
    met_a     OBJ        5.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    met_b     _C2       -1.000000000000e+00
    met_b     OBJ        1.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    met_c     _C3       -1.000000000000e+00
    met_c     OBJ        7.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    met_d     _C4       -1.000000000000e+00
    met_d     OBJ        2.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    met_e     _C5       -1.000000000000e+00
    met_e     OBJ        4.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    mill      _C2        1.000000000000e+00
    mill      _C3        1.000000000000e+00
    mill      _C6        1.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    north_gate  _C1        1.000000000000e+00
    north_gate  _C2        1.000000000000e+00
    north_gate  _C6        1.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    old_town  _C3        1.000000000000e+00
    old_town  _C4        1.000000000000e+00
    old_town  _C6        1.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    quay      _C1        1.000000000000e+00
    quay      _C4        1.000000000000e+00
    quay      _C5        1.000000000000e+00
    quay      _C6        1.000000000000e+00
    MARK      'MARKER'                 'INTEND'
RHS
    RHS       _C1        0.000000000000e+00
    RHS       _C2        0.000000000000e+00
    RHS       _C3        0.000000000000e+00
    RHS       _C4        0.000000000000e+00
    RHS       _C5        0.000000000000e+00
    RHS       _C6        2.000000000000e+00
BOUNDS
 BV BND       met_a   
 BV BND       met_b   
 BV BND       met_c   
 BV BND       met_d   
 BV BND       met_e   
 BV BND       mill    
 BV BND       north_gate
 BV BND       old_town
 BV BND       quay    
ENDATA
