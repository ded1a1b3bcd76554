def search(pat, txt, q):
    d = 256; M = len(pat); N = len(txt); p = t = 0; h = 1
    for i in range(M-1): h = (h*d) % q
    for i in range(M):
        p = (d*p + ord(pat[i])) % q
        t = (d*t + ord(txt[i])) % q
    for i in range(N-M+1):
        if p == t and txt[i:i+M] == pat:
            print("Pattern found at index " + str(i))
        if i < N-M:
            t = (d*(t-ord(txt[i])*h) + ord(txt[i+M])) % q
search("GEEK", "GEEKS FOR GEEKS", 101)
