import java.util.*;

public class Search {
    public static List<Integer> brute(String haystack, String needle) {
        List<Integer> found = new LinkedList<>();
        char[] a = haystack.toCharArray();
        char[] b = needle.toCharArray();
        int start = 0;
        while (start + b.length <= a.length) {
            int count = 0;
            for (int k = 0; k < b.length; k++)
                if (a[start + k] == b[k])
                    count++;
            if (count == b.length)
                found.add(start);
            start++;
        }
        return found;
    }

    static long hash(String key, int length, long radix, long prime) {
        long h = 0;
        for (int j = 0; j < length; j++)
            h = (radix * h + key.charAt(j)) % prime;
        return h;
    }

    public static List<Integer> rabin(String haystack, String needle, long radix, long prime) {
        List<Integer> found = new LinkedList<>();
        int N = haystack.length(), M = needle.length();
        if (N < M) return found;
        long RM = 1;
        for (int i = 1; i <= M - 1; i++)
            RM = (radix * RM) % prime;
        long needleHash = hash(needle, M, radix, prime);
        long hayHash = hash(haystack, M, radix, prime);
        if (needleHash == hayHash && haystack.startsWith(needle, 0))
            found.add(0);
        for (int i = M; i < N; i++) {
            hayHash = (hayHash + prime - RM * haystack.charAt(i - M) % prime) % prime;
            hayHash = (hayHash * radix + haystack.charAt(i)) % prime;
            int offset = i - M + 1;
            if (needleHash == hayHash && haystack.startsWith(needle, offset))
                found.add(offset);
        }
        return found;
    }
}
