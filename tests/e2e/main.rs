//! Tests that run the real executable.
#![cfg(unix)]
// What only the tests for Linux use is left in place.
#![cfg_attr(not(target_os = "linux"), allow(dead_code, unused_imports))]

mod algorithm;
mod architecture;
mod assignment_files;
mod audit;
mod cache;
mod calls;
mod ci_formats;
mod containment;
mod courses;
mod diagnosis;
mod docs;
mod examples;
mod faulty_line;
mod format_1;
mod grading;
mod html;
mod kit;
mod live;
mod lms;
mod marks;
mod memory;
mod plain_cases;
mod policy;
mod release;
mod shards;
mod similar;
mod speed;
mod student_text;
mod submissions;
mod support;
mod surroundings;
mod walks;
