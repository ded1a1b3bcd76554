// Example: all three methods in Java, reading line by line with a Scanner as first courses teach.
import java.io.File;
import java.io.IOException;
import java.util.Scanner;

public class Main {
    static final StringBuilder out = new StringBuilder();

    static String read(String path) throws IOException {
        StringBuilder all = new StringBuilder();
        try (Scanner in = new Scanner(new File(path))) {
            while (in.hasNextLine()) {
                all.append(in.nextLine());
                if (in.match().group(1) != null) all.append('\n');
            }
        }
        return all.toString();
    }

    static long hash(String text, int from, int length, long d, long q) {
        long value = 0;
        for (int i = from; i < from + length; i++) value = (value * d + text.charAt(i)) % q;
        return value;
    }

    static void numeric(String text, String pattern, long d, long q) {
        int n = text.length(), m = pattern.length(), spurious = 0;
        if (m <= n) {
            long wanted = hash(pattern, 0, m, d, q), window = hash(text, 0, m, d, q), high = 1;
            for (int i = 1; i < m; i++) high = high * d % q;
            for (int s = 0; s + m <= n; s++) {
                if (window == wanted) {
                    if (text.startsWith(pattern, s)) out.append(s).append('\n');
                    else spurious++;
                }
                if (s + m < n) {
                    window = ((window + (q - high) * text.charAt(s)) * d + text.charAt(s + m)) % q;
                }
            }
        }
        out.append("spurious ").append(spurious);
    }

    public static void main(String[] args) throws IOException {
        String text = read(args[1]), pattern = read(args[2]);
        if (args[0].equals("brute")) {
            for (int s = 0; s + pattern.length() <= text.length(); s++) {
                int i = 0;
                while (i < pattern.length() && text.charAt(s + i) == pattern.charAt(i)) i++;
                if (i == pattern.length()) out.append(s).append('\n');
            }
        } else if (args[0].equals("builtin")) {
            for (int s = text.indexOf(pattern); s >= 0; s = text.indexOf(pattern, s + 1)) {
                out.append(s).append('\n');
            }
        } else {
            numeric(text, pattern, Long.parseLong(args[3]), Long.parseLong(args[4]));
        }
        System.out.println(out);
    }
}
