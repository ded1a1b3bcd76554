// Runs many tries in one JVM, each with the program's classes loaded afresh.
// The plan and the answers are described in batch.rs.
package matchgrade;

import java.io.*;
import java.nio.charset.StandardCharsets;
import java.nio.file.*;
import java.util.*;

public class Screen extends ClassLoader {
    public static int edit;
    static int chosen;
    static long fuel;
    static Integer exitCode;
    static volatile int tries;
    static final BitSet SEEN = new BitSet();
    static final Map<String, byte[]> CLASSES = new HashMap<>();
    static final ByteArrayOutputStream PRINTED = new ByteArrayOutputStream();
    static final Error STOP = new Error();

    public static boolean at(int site, int host) {
        SEEN.set(site);
        if (--fuel < 0 || exitCode != null) throw STOP;
        return host == chosen;
    }

    public static void ignore(Object value) {}

    public static OutputStream out() {
        return PRINTED;
    }

    public static void exit(int code) {
        if (exitCode == null) exitCode = code;
        throw STOP;
    }

    Screen() {
        super(null);
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        if (name.equals("matchgrade.Screen")) return Screen.class;
        try {
            Path path = Paths.get(System.getProperty("java.class.path"), name.replace('.', '/') + ".class");
            if (!CLASSES.containsKey(name)) CLASSES.put(name, Files.readAllBytes(path));
        } catch (IOException missing) {
            return Class.forName(name);
        }
        return defineClass(name, CLASSES.get(name), 0, CLASSES.get(name).length);
    }

    static String text(String field) {
        return new String(Base64.getDecoder().decode(field), StandardCharsets.UTF_8);
    }

    static String run(String main, List<String> args, byte[] stdin, Path output) throws IOException {
        exitCode = null;
        SEEN.clear();
        PRINTED.reset();
        if (output != null) Files.deleteIfExists(output);
        System.setIn(new ByteArrayInputStream(stdin));
        System.setOut(new PrintStream(PRINTED, true, "UTF-8"));
        System.setErr(new PrintStream(new ByteArrayOutputStream()));
        try {
            java.lang.reflect.Method start = new Screen().loadClass(main).getMethod("main", String[].class);
            start.setAccessible(true);
            start.invoke(null, (Object) args.toArray(new String[0]));
            if (exitCode == null) exitCode = 0;
        } catch (Throwable thrown) {
            if (exitCode == null) exitCode = 1;
        }
        byte[] printed = PRINTED.toByteArray();
        if (output != null) printed = Files.exists(output) ? Files.readAllBytes(output) : new byte[0];
        if (fuel < 0) return "113 ";
        return exitCode != 0 || printed.length > 1 << 16 ? "1 " : "0 " + Base64.getEncoder().encodeToString(printed);
    }

    /** Ends the JVM if one try takes long between two steps. The grader goes on from the next. */
    static class Watchdog extends Thread {
        final long runner = Thread.currentThread().getId();

        long spent() {
            return java.lang.management.ManagementFactory.getThreadMXBean().getThreadCpuTime(runner);
        }

        @Override
        public void run() {
            for (long since = -1, last = -1; ; last = tries) {
                java.util.concurrent.locks.LockSupport.parkNanos(200_000_000);
                if (tries != last) since = -1;
                else if (since < 0) since = spent();
                else if (spent() - since > 400_000_000) Runtime.getRuntime().halt(1);
            }
        }
    }

    public static void main(String[] unused) throws IOException {
        BufferedReader plan = new BufferedReader(new InputStreamReader(System.in));
        PrintStream answers = System.out;
        Watchdog watchdog = new Watchdog();
        watchdog.setDaemon(true);
        watchdog.start();
        List<String> args = new ArrayList<>();
        String main = "";
        byte[] stdin = {};
        Path output = null;
        for (String line; (line = plan.readLine()) != null; ) {
            String[] fields = line.split(" ", -1);
            switch (fields[0]) {
                case "main": main = text(fields[1]); break;
                case "arg": args.add(text(fields[1])); break;
                case "output": output = Paths.get(text(fields[1])); break;
                case "input":
                    stdin = Base64.getDecoder().decode(fields[1]);
                    args.clear();
                    output = null;
                    break;
                case "file":
                    Path path = Paths.get(text(fields[1])).toAbsolutePath();
                    Files.createDirectories(path.getParent());
                    Files.write(path, Base64.getDecoder().decode(fields[2]));
                    break;
                case "try":
                    tries++;
                    edit = Integer.parseInt(fields[1]);
                    chosen = Integer.parseInt(fields[2]);
                    fuel = Long.parseLong(fields[3]);
                    StringBuilder answer = new StringBuilder(run(main, args, stdin, output));
                    for (int site = SEEN.nextSetBit(0); site >= 0 && fields[4].equals("1"); site = SEEN.nextSetBit(site + 1)) {
                        answer.append(' ').append(site);
                    }
                    answers.println(answer);
                    break;
                default:
            }
        }
        answers.flush();
        Runtime.getRuntime().halt(0);
    }
}
