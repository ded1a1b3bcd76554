//! Random classes in each LMS's form: every imported cell is the true mark, or is absent with a reason.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::fixtures::*;

const NAMES: [(&str, &str); 8] = [
    ("Ann", "Abel"),
    ("Anna", "Bel"),
    ("José", "Ruiz"),
    ("Jose", "Ruiz"),
    ("Kim", "Lee"),
    ("Lee", "Kim"),
    ("Ida", "O'Neil"),
    ("Omar", "Quill"),
];
const TEAMS: [&str; 4] = ["Red/Blue", "Team 1.1", "Team 11", "Team 1-1"];
const PROGRAMS: [&[u8]; 3] = [NONE, HALF, FULL];

#[derive(Clone, Copy, Debug, PartialEq)]
enum System {
    Moodle,
    Canvas,
    Blackboard,
    Brightspace,
}
use System::*;

#[derive(Clone, Debug)]
struct Work {
    program: usize,
    /// The program of an earlier attempt.
    earlier: Option<usize>,
    late: bool,
    downloaded: bool,
}

#[derive(Clone, Debug)]
struct Person {
    name: usize,
    team: usize,
    /// A team hands in that of its first member.
    work: Option<Work>,
    extension: bool,
    excused: bool,
    adjusted: bool,
}

fn person() -> impl Strategy<Value = Person> {
    use prop::bool::weighted;
    let work = (0..3usize, prop::option::of(0..3usize), weighted(0.5), weighted(0.85)).prop_map(
        |(program, earlier, late, downloaded)| Work { program, earlier, late, downloaded },
    );
    let traits = (weighted(0.3), weighted(0.15), weighted(0.2));
    (0..NAMES.len(), 0..TEAMS.len(), prop::option::weighted(0.8, work), traits).prop_map(
        |(name, team, work, (extension, excused, adjusted))| Person {
            name,
            team,
            work,
            extension,
            excused,
            adjusted,
        },
    )
}

struct Class {
    system: System,
    in_teams: bool,
    people: Vec<Person>,
}

impl Class {
    /// Takes away what this LMS cannot show.
    fn new(system: System, in_teams: bool, people: &[Person]) -> Self {
        let in_teams = in_teams && matches!(system, Moodle | Canvas);
        let mut class = Self { system, in_teams, people: people.to_vec() };
        class.people[0].work =
            Some(Work { program: 2, earlier: None, late: false, downloaded: true });
        for index in 0..people.len() {
            let (leads, is_doubtful) = (class.team(index)[0] == index, class.is_doubtful(index));
            let person = &mut class.people[index];
            person.excused &= system != Moodle;
            person.extension &= !is_doubtful && (leads || system != Canvas);
            person.adjusted &= !is_doubtful;
            person
                .work
                .iter_mut()
                .for_each(|it| it.downloaded |= matches!(system, Canvas | Brightspace));
        }
        class
    }

    /// Brightspace has only names, in either order and perhaps without accents.
    fn is_doubtful(&self, index: usize) -> bool {
        let pair = self.people[index].name / 2;
        self.system == Brightspace
            && self.people.iter().filter(|it| it.name / 2 == pair).count() > 1
    }

    fn team(&self, index: usize) -> Vec<usize> {
        let together = |&other: &usize| {
            other == index || self.in_teams && self.people[other].team == self.people[index].team
        };
        (0..self.people.len()).filter(together).collect()
    }

    fn work(&self, index: usize) -> Option<&Work> {
        self.people[self.team(index)[0]].work.as_ref()
    }

    /// Out of 50.
    fn true_mark(&self, index: usize) -> f64 {
        let Some(work) = self.work(index) else { return 0.0 };
        let extended = self.team(index).iter().any(|&member| self.people[member].extension);
        let costs =
            u8::from(work.late && !extended) * 10 + u8::from(self.people[index].adjusted) * 3;
        (25.0 * work.program as f64 - f64::from(costs)).max(0.0)
    }

    fn download(&self) -> Vec<(String, &'static [u8])> {
        let mut files = Vec::new();
        for (index, person) in
            self.people.iter().enumerate().filter(|(index, _)| self.team(*index)[0] == *index)
        {
            let Some(work) = person.work.as_ref().filter(|work| work.downloaded) else { continue };
            let ((first, last), number) = (NAMES[person.name], 100 + index);
            let earlier =
                work.earlier.filter(|_| self.system != Moodle).map(|program| (program, 5));
            for (program, day) in
                earlier.into_iter().chain([(work.program, if work.late { 9 } else { 7 })])
            {
                let name = match self.system {
                    // Groups are numbered apart from people, so their numbers collide.
                    Moodle if self.in_teams => format!(
                        "{}_{}_assignsubmission_file/kmp.sh",
                        TEAMS[person.team].replace('/', ""),
                        100 + person.team
                    ),
                    Moodle => format!(
                        "{first} {}_{number}_assignsubmission_file/kmp.sh",
                        last.replace('\'', "")
                    ),
                    Canvas => {
                        let mut owner = if self.in_teams {
                            TEAMS[person.team].to_owned()
                        } else {
                            format!("{last}{first}")
                        };
                        owner.retain(char::is_alphanumeric);
                        let copy = if day > 5 && earlier.is_some() { "-1" } else { "" };
                        format!("{}_{number}_{number}{day}_kmp{copy}.sh", owner.to_lowercase())
                    }
                    Blackboard => {
                        format!("Homework 1_u{index}_attempt_2026-03-0{day}-10-00-00_kmp.sh")
                    }
                    Brightspace => {
                        format!("{number}-9 - {first} {last} - Mar {day}, 2026 1000 AM/kmp.sh")
                    }
                };
                files.push((name, PROGRAMS[program]));
            }
        }
        files
    }

    fn roster(&self) -> String {
        let mut roster = match self.system {
            Moodle => format!("Identifier,Full name,Email address,Status,{},Due date,Grade,Maximum Grade,Last modified (submission)\n", if self.in_teams { "Group" } else { "Notes" }),
            Canvas => "Student,ID,SIS Login ID,Section,Homework 1.0 (6),Homework 1 (7)\nPoints Possible,,,,5,50\n".to_owned(),
            Blackboard => "Last Name,First Name,Username,Homework 1 [Total Pts: 50 Score] |7\n".to_owned(),
            Brightspace => "Username,Last Name,First Name,Homework 1 Points Grade <Numeric MaxPoints:50>,End-of-Line Indicator\n".to_owned(),
        };
        for (index, person) in self.people.iter().enumerate() {
            let ((first, last), number, work) = (NAMES[person.name], 100 + index, self.work(index));
            let cell = |excusal, otherwise| if person.excused { excusal } else { otherwise };
            roster += &match self.system {
                Moodle => {
                    let status =
                        if work.is_some() { "Submitted for grading" } else { "No submission" };
                    let time = work.map_or("-", |it| {
                        if it.late { "9 March 2026 10:00 AM" } else { "7 March 2026 10:00 AM" }
                    });
                    let (extension, due) = match (person.extension, index % 2) {
                        (true, 0) => {
                            (" - Extension granted until: Tuesday 10 March 2026 11:59 PM", 7)
                        }
                        (extended, _) => ("", if extended { 10 } else { 7 }),
                    };
                    format!(
                        "Participant {number},{first} {last},u{index},{status}{extension},{},{due} March 2026 11:59 PM,,50.00,{time}\n",
                        TEAMS[person.team]
                    )
                }
                Canvas => format!("\"{last}, {first}\",{number},u{index},A,,{}\n", cell("EX", "")),
                Blackboard => format!(
                    "{last},{first},u{index},{}\n",
                    cell("Exempt", work.map_or("", |_| "Needs Grading"))
                ),
                Brightspace => format!("#u{index},{last},{first},{},#\n", cell("Exempt", "")),
            };
        }
        roster
    }

    fn policy(&self) -> String {
        let mut policy = DEADLINE.to_owned();
        for (index, person) in self.people.iter().enumerate() {
            let mut add =
                |table, keys| policy += &format!("[[{table}]]\nstudent = 'u{index}'\n{keys}\n");
            if person.adjusted {
                add("adjustment", "points = -6\nreason = 'no demonstration'");
            }
            if person.extension && self.system != Moodle {
                add("extension", "days = 3");
            }
            if self.system == Canvas
                && self.team(index)[0] == index
                && self.work(index).is_some_and(|it| it.late)
            {
                add("submitted", "at = '2026-03-09 10:00'");
            }
        }
        policy
    }

    fn check(&self) {
        let (desk, system) = (desk(), self.system);
        self.download()
            .iter()
            .for_each(|(name, program)| _ = desk.write(&format!("class/{name}"), program));
        desk.write("roster.csv", self.roster()).write("policy.toml", self.policy());
        let report = grade(&desk, "class --roster roster.csv");
        let file = if system == Moodle {
            "moodle-worksheet.csv".to_owned()
        } else {
            format!("{system:?}-import.csv").to_lowercase()
        };
        let column = if system == Moodle { "Grade" } else { "Homework 1 " };
        for (index, person) in self.people.iter().enumerate() {
            let who = format!("u{index}");
            let Some(written) = cell(&desk, &file, &who, column) else {
                let reason = cell(&desk, "grades.csv", &who, "flags")
                    .is_some_and(|it| it.contains("not in the import file"));
                assert!(
                    reason
                        || report["warnings"]
                            .to_string()
                            .contains(&format!("-{who} of the roster")),
                    "{system:?}: no reason for {who}"
                );
                let is_plain = !(person.excused
                    || self.is_doubtful(index)
                    || self.in_teams && system == Canvas);
                assert!(
                    !is_plain || self.work(index).is_none_or(|it| !it.downloaded),
                    "{system:?}: {who} was left out"
                );
                continue;
            };
            assert!(!person.excused, "{system:?}: {who} was excused");
            assert_eq!(written.parse(), Ok(self.true_mark(index)), "{system:?}: {who}");
            // Canvas gives any member's cell to the whole group.
            let leads = self.team(index)[0] == index;
            assert!(
                system != Canvas || !self.in_teams || leads && !person.adjusted,
                "{who} would move the group"
            );
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 16, max_shrink_iters: 30, rng_seed: RngSeed::Fixed(17), failure_persistence: None, ..Default::default() })]

    #[test]
    fn every_cell_is_the_true_mark_or_absent_with_a_reason(
        in_teams: bool,
        people in prop::collection::vec(person(), 3..10),
    ) {
        for system in [Moodle, Canvas, Blackboard, Brightspace] {
            Class::new(system, in_teams, &people).check();
        }
    }
}
