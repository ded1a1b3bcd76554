//! Tests that run the real executable.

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
mod format_1;
mod grading;
mod html;
mod kit;
mod lms;
mod plain_cases;
mod policy;
mod release;
mod shards;
mod similar;
mod speed;
mod submissions;
mod support;
mod surroundings;
mod walks;
