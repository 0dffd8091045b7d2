% Which towns can be reached from which, by road or by ferry? The links form a circle, so the
% learned program is tabled.

:- target(reaches/2).

road(ash, birch).    road(birch, cedar).  road(dale, elm).   road(elm, ash).
road(fir, gorse).    road(holly, ivy).
ferry(cedar, dale).  ferry(gorse, holly). ferry(elm, fir).   ferry(juniper, gorse).

pos(reaches(ash, birch)).    pos(reaches(cedar, dale)).   pos(reaches(ash, cedar)).
pos(reaches(birch, ash)).    pos(reaches(ash, ivy)).      pos(reaches(dale, holly)).
pos(reaches(fir, ivy)).      pos(reaches(juniper, ivy)).  pos(reaches(elm, dale)).
pos(reaches(holly, ivy)).    pos(reaches(gorse, holly)).  pos(reaches(cedar, gorse)).

neg(reaches(fir, ash)).      neg(reaches(ivy, holly)).    neg(reaches(gorse, fir)).
neg(reaches(ash, juniper)).  neg(reaches(juniper, fir)).  neg(reaches(holly, dale)).
neg(reaches(fir, elm)).      neg(reaches(holly, gorse)).  neg(reaches(juniper, birch)).
neg(reaches(gorse, cedar)).  neg(reaches(fir, fir)).      neg(reaches(holly, holly)).
