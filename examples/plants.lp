\ Which plants to open, and how many tonnes each sends to each town.
Minimize
 cost: 900 York + 700 Hull + 1100 Leeds
  + 4 York_Selby + 9 York_Goole + 6 York_Ripon
  + 7 Hull_Selby + 3 Hull_Goole + 12 Hull_Ripon
  + 5 Leeds_Selby + 8 Leeds_Goole + 4 Leeds_Ripon
Subject To
 Selby: York_Selby + Hull_Selby + Leeds_Selby = 62.5
 Goole: York_Goole + Hull_Goole + Leeds_Goole = 48
 Ripon: York_Ripon + Hull_Ripon + Leeds_Ripon = 37.5
 room_York: York_Selby + York_Goole + York_Ripon - 90 York <= 0
 room_Hull: Hull_Selby + Hull_Goole + Hull_Ripon - 70 Hull <= 0
 room_Leeds: Leeds_Selby + Leeds_Goole + Leeds_Ripon - 120 Leeds <= 0
 \ If Hull is open, it must send at least 60 tonnes.
 busy_Hull: Hull = 1 -> Hull_Selby + Hull_Goole + Hull_Ripon >= 60
Binaries
 York Hull Leeds
End
