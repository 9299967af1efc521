% The words of NAME.dcg. A feature that an entry leaves out can have any value.

the := det.
a   := det{num: sg}.

small := adj.
white := adj.

dog   := n{num: sg}.
dogs  := n{num: pl}.
sheep := n{num: (sg | pl)}.

sleeps := v{num: sg, object: no}.
sleep  := v{num: pl, object: no}.
sees   := v{num: sg, object: yes}.
see    := v{num: pl, object: yes}.
