//! What each column of a roster holds, and which LMS wrote it.

use crate::lms::conventions::{Detail, Export};
use crate::lms::systems::{ALL, Lms};
use crate::lms::table;

pub struct Columns {
    /// `None` for a list that someone typed, or for Gradescope's.
    pub lms: Option<Lms>,
    pub surname_first: bool,
    pub name: Option<usize>,
    pub first_name: Option<usize>,
    pub last_name: Option<usize>,
    pub lms_id: Option<usize>,
    pub username: Option<usize>,
    pub student_id: Option<usize>,
    pub email: Option<usize>,
    pub section: Option<usize>,
    pub group: Option<usize>,
    pub submitted: Option<usize>,
}

impl Columns {
    pub fn of(headings: &[String]) -> Self {
        let export = ALL.iter().find_map(|&lms| Some((lms, (lms.export)(headings)?)));
        let (lms, export) = export.unzip();
        let Export { lms_id, username, surname_first } = export.unwrap_or_default();
        let find = |keys| table::find(headings, keys);
        let of_an_lms = |wanted: Detail| {
            let known = ALL.iter().flat_map(|lms| lms.headings);
            known.filter(|(detail, _)| *detail == wanted).find_map(|(_, keys)| find(keys))
        };
        Self {
            lms,
            surname_first,
            name: find("student fullname name studentname").or(of_an_lms(Detail::Name)),
            first_name: find("firstname givenname").or(of_an_lms(Detail::FirstName)),
            last_name: find("lastname surname familyname").or(of_an_lms(Detail::LastName)),
            lms_id,
            username: of_an_lms(Detail::Username)
                .or(find("username login githubusername netid"))
                .or(username),
            student_id: of_an_lms(Detail::StudentId)
                .or(find("studentid sid idnumber studentnumber"))
                .or(find("id identifier").filter(|&id| Some(id) != lms_id)),
            email: find("email emailaddress").or(of_an_lms(Detail::Email)),
            section: find("section sections"),
            group: of_an_lms(Detail::Group),
            submitted: of_an_lms(Detail::Submitted),
        }
    }

    /// How many columns say who a student is.
    pub fn identifying(&self) -> usize {
        let Self { name, first_name, last_name, lms_id, username, student_id, email, .. } = self;
        let all = [name, first_name, last_name, lms_id, username, student_id, email];
        all.into_iter().flatten().count()
    }
}
