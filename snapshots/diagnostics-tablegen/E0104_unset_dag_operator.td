def d { dag inner = (? 1); string name = !repr(!getdagop(inner)); }
