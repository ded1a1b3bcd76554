// Right, in the package that an IDE chose, and without `static`.
package org.example;

public class Search {
    boolean contains_brute(String text, String pattern) {
        for (int s = 0; s < text.length(); s++) {
            int j = 0;
            while (j < pattern.length() && s + j < text.length() && text.charAt(s + j) == pattern.charAt(j)) j++;
            if (j == pattern.length()) return true;
        }
        return false;
    }

    boolean contains_builtin(String text, String pattern) {
        return text.contains(pattern);
    }

    boolean contains_numeric(String text, String pattern, long d, long q) {
        int m = pattern.length();
        long target = 0, window = 0, weight = 1;
        for (char letter : pattern.toCharArray()) {
            target = (target * d + letter) % q;
            weight = weight * d % q;
        }
        for (int i = 0; i < text.length(); i++) {
            window = window * d + text.charAt(i);
            if (i >= m) window -= weight * text.charAt(i - m);
            window = Math.floorMod(window, q);
            if (window == target && text.startsWith(pattern, i + 1 - m)) return true;
        }
        return false;
    }
}
