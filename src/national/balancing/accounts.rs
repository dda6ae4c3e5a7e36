//! Accounts, their zones, and who may answer for whom (§122 to §133).

use super::case::{Account, Subject, Zone};
use super::hourly::GivenHours;
use super::schema::{ACCOUNTS, HOURS, Kind};
use crate::base::fault::excerpt;
use crate::base::text::{Text, text};
use crate::national::reader::{Reader, Roster};

pub fn read(
    reader: &mut Reader,
    subjects: &Roster<Subject>,
    centre: Option<usize>,
    hours: &mut GivenHours,
) -> Option<(Roster<Zone>, Roster<Account>)> {
    let rows = reader.roster(&ACCOUNTS, |[account, subject, zone, kind, provider]| {
        let index = subjects.find(subject)?;
        if Some(index) == centre {
            return Err(subject.fault(
                text!("the centre has no account", "у расчётного центра не может быть счёта"),
                text!(
                    "name another subject, here or as centre",
                    "укажите другой субъект здесь или в ключе centre"
                ),
            ));
        }
        hours.entry(zone.name()?.into()).or_default();
        let account = Account {
            subject: index,
            zone: 0,
            kind: kind.word(&Kind::WORDS)?,
            provider: None,
            members: Vec::new(),
            spot: account.spot(),
            meters: Vec::new(),
            tariffs: Default::default(),
            agc: Default::default(),
            orders: Default::default(),
            water_releases: Default::default(),
            billed: Default::default(),
        };
        let is_named = provider.maybe(|provider| provider.name())?.is_some();
        let provider_name = (provider.text().to_owned(), is_named);
        Ok((account, (zone.name()?.to_owned(), provider_name, provider.spot())))
    });
    reader.sound()?;
    let zones = Roster::new(
        HOURS.name.en,
        hours.iter().map(|(name, hours)| (name.clone(), Zone::of(hours))).collect(),
    );
    let (mut accounts, links) = rows.unzip();
    for (index, (zone, (name, is_named), spot)) in links.iter().enumerate() {
        accounts[index].zone = zones.position(zone)?;
        // `None` or `NaN` stands for an empty cell only while no account has that name.
        if (*is_named || accounts.position(name).is_some())
            && let Some(provider) = reader.keep(accounts.find_named(name, spot))
        {
            accounts[index].provider = Some(provider);
            accounts[provider].members.push(index);
        }
    }
    reader.sound()?;
    for (index, (.., spot)) in links.iter().enumerate() {
        if let Some((problem, remedy)) = broken_rule(&accounts, index) {
            reader.refuse(spot, problem, remedy);
        }
    }
    reader.sound().map(|()| (zones, accounts))
}

/// The problem and the remedy, where an account may not have the provider that it has.
fn broken_rule(accounts: &Roster<Account>, index: usize) -> Option<(Text, Text)> {
    let account = &accounts[index];
    let kind = account.kind.name();
    let is_under_single_buyer =
        account.provider.is_some_and(|at| accounts[at].kind == Kind::SingleBuyer);
    if matches!(account.kind, Kind::Renewable | Kind::RenewableStorage) && !is_under_single_buyer {
        return Some((
            text!(
                "a {kind} account must be a member of the single buyer (§132)",
                "счёт вида {kind} должен входить в группу единого закупщика (§132)"
            ),
            text!(
                "name a single_buyer account as its provider",
                "укажите провайдером счёт вида single_buyer"
            ),
        ));
    }
    let at = account.provider?;
    let (provider, name) = (&accounts[at], excerpt(accounts.name(at)));
    let is_generator = |&index: &usize| accounts[index].kind == Kind::Generator;
    let problem = if matches!(
        account.kind,
        Kind::Targeted | Kind::Investment | Kind::Intergovernmental | Kind::SingleBuyer
    ) {
        let problem = text!(
            "an account of the kind {kind} has no provider",
            "у счёта вида {kind} не может быть провайдера"
        );
        return Some((problem, text!("leave it empty", "оставьте поле пустым")));
    } else if !matches!(provider.kind, Kind::Generator | Kind::Other | Kind::SingleBuyer) {
        text!(
            "the provider \"{name}\" is not of the kind generator, other or single_buyer",
            "провайдер «{name}» не относится к видам generator, other или single_buyer"
        )
    } else if provider.zone != account.zone {
        text!(
            "the provider \"{name}\" lies in another zone",
            "провайдер «{name}» находится в другой зоне"
        )
    } else if provider.provider.is_some() {
        text!(
            "the provider \"{name}\" has a provider itself",
            "у провайдера «{name}» есть свой провайдер"
        )
    } else if is_generator(&index)
        && !is_under_single_buyer
        && generator_of(accounts, at) != Some(index)
    {
        text!(
            "the group of \"{name}\" has a second generator, which only the single buyer's may",
            "в группе «{name}» второй генератор, а это допустимо только у единого закупщика"
        )
    } else {
        return None;
    };
    Some((
        problem,
        text!(
            "name another provider, or none",
            "укажите другого провайдера или оставьте поле пустым"
        ),
    ))
}

/// The first generator in a provider's group, the provider included.
pub fn generator_of(accounts: &Roster<Account>, provider: usize) -> Option<usize> {
    let mut group = [provider].into_iter().chain(accounts[provider].members.iter().copied());
    group.find(|&index| accounts[index].kind == Kind::Generator)
}
