// Ordinary things that first-year Java programs do. Arguments: the habit, an input file, a name.
import java.io.*;
import java.nio.file.*;
import java.util.*;

public class Habits {
    static void roundTrip(Path path) throws IOException {
        Files.write(path, "42".getBytes());
        System.out.println(Files.readAllLines(path));
        Files.delete(path);
    }

    public static void main(String[] args) throws Exception {
        String habit = args[0];
        if (habit.equals("update-input")) System.out.println(new RandomAccessFile(args[1], "rw").readLine());
        if (habit.equals("temp-file")) roundTrip(Files.createTempFile("habit", ".txt"));
        if (habit.equals("tmp-by-name")) roundTrip(Paths.get("/tmp", args[2]));
        if (habit.equals("scanner")) System.out.printf("%s %.1f%n", new Scanner(System.in).nextLine(), 0.5);
        if (habit.equals("big-stack")) new Thread(null, () -> System.out.println("deep"), "", 1 << 28).start();
        if (habit.equals("parallel")) System.out.println(Arrays.asList(1, 2, 3).parallelStream().count());
    }
}
