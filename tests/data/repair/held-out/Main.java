import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.List;

public class Main {
    private static int spuriousHits = 0;

    private static boolean check(String text, String pattern, int offset) {
        for (int j = 0; j < pattern.length(); j++) {
            if (text.charAt(offset + j) != pattern.charAt(j)) {
                return false;
            }
        }
        return true;
    }

    private static List<Integer> bruteForce(String text, String pattern) {
        List<Integer> result = new ArrayList<>();
        for (int i = 0; i <= text.length() - pattern.length(); i++) {
            if (check(text, pattern, i)) {
                result.add(i);
            }
        }
        return result;
    }

    private static List<Integer> rabinKarp(String text, String pattern, int d, int q) {
        List<Integer> result = new ArrayList<>();
        int n = text.length();
        int m = pattern.length();
        if (m > n) {
            return result;
        }
        long h = 1;
        long patternHash = 0;
        long textHash = 0;
        for (int i = 0; i < m; i++) {
            patternHash = (patternHash * d + pattern.charAt(i)) % q;
            textHash = (textHash * d + text.charAt(i)) % q;
            if (i > 0) {
                h = (h * d) % q;
            }
        }
        for (int i = 0; i <= n - m; i++) {
            if (patternHash == textHash) {
                if (text.substring(i, i + m).equals(pattern)) {
                    result.add(i);
                } else {
                    spuriousHits++;
                }
            }
            if (i < n - m) {
                long without = textHash - text.charAt(i) * h;
                textHash = Math.floorMod(without * d + text.charAt(i + m), (long) q);
            }
        }
        return result;
    }

    public static void main(String[] args) throws IOException {
        String text = new String(Files.readAllBytes(Paths.get(args[1])));
        String pattern = new String(Files.readAllBytes(Paths.get(args[2])));
        boolean numeric = args[0].equals("numeric");
        List<Integer> shifts;
        if (numeric) {
            shifts = rabinKarp(text, pattern, Integer.parseInt(args[3]), Integer.parseInt(args[4]));
        } else {
            shifts = bruteForce(text, pattern);
        }
        for (int shift : shifts) {
            System.out.println(shift);
        }
        if (numeric) {
            System.out.println("spurious " + spuriousHits);
        }
    }
}
