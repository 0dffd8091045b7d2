% Who is whose grandparent? The background says who is whose parent.

:- target(grandparent/2).

parent(ann, bob).   parent(ann, bea).   parent(al, bob).
parent(bob, cat).   parent(bob, cy).    parent(bea, col).
parent(cat, dee).   parent(col, dan).

pos(grandparent(ann, cat)).
pos(grandparent(ann, col)).
pos(grandparent(al, cy)).
pos(grandparent(bob, dee)).
pos(grandparent(bea, dan)).

neg(grandparent(ann, bob)).
neg(grandparent(ann, dee)).
neg(grandparent(al, col)).
neg(grandparent(cat, ann)).
neg(grandparent(bob, dan)).
neg(grandparent(cat, cy)).
