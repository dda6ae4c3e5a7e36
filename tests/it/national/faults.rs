//! Each fault stops the run, and is told with its place.

use super::Case;

/// Under each worked case: a file, its text to replace, the new text, and a part of the message.
const FAULTS: &str = r#"
single-buyer/base-price
single-buyer.toml|vat = 0.16|vta = 0.16|single-buyer.toml, line 5: unknown key "vta"; did you mean "vat"?
single-buyer.toml|vat = 0.16|vat = 16|line 5: vat 16 is more than there can be
single-buyer.toml|reserve_costs = 0||the key reserve_costs is missing
single-buyer.toml|2026-11"|2027-07"|purchases.csv, line 2, column rate: rate is missing
purchases.csv|12.00,|12.00,1.2|line 2, column rate: the hourly rate is 1.2
purchases.csv||3,COAL,auction,1,9,|line 7, column hour: unknown hour 3
purchases.csv||1,COAL,auction,1,9,|line 7, column seller: the row's key is given twice
purchases.csv|chp|hcp|line 3, column kind
purchases.csv|price|price (RUB/kWh)|currency is KZT; convert the numbers, or correct the unit
hours.csv||721,,,|hour 721 is outside the month 2026-11
hours.csv||0-1,,,|the hour "0-1" has no date
sales.csv|3000|-3000|sales.csv, line 2, column volume: volume -3000 is negative
sales.csv|3000|3e20|past the limit
sales.csv|base,3000,|conditional,3000,3001|the minimum 3001 is above the volume 3000
sales.csv|base,3000,|conditional,3000,|column minimum: minimum is missing
sales.csv|base,3000,|conditional,3000,5|hours.csv, line 2, column support_tariff: support_tariff is missing
sales.csv|base,3000,|base,3000,5|minimum is only for conditional
sales.csv|base|green|hours.csv, line 2, column green_tariff
sales.csv|8.00||sales.csv, line 4, column price: price is missing
sales.csv|500,,30.00|1e15,,1e15|past the limit of 28 digits

balancing/special-prices
balancing.toml|grid_tolerance = 0.1||the key grid_tolerance is missing, and it is needed for §88
balancing.toml|tolerance = 0.2|tolerance = -0.2|tolerance -0.2 is negative
balancing.toml||centre = "GRID"|accounts.csv, line 2, column subject: the centre has no account
balancing.toml||centre = "GRIT"|unknown centre "GRIT"; did you mean "GRID"?
accounts.csv|SHED,NS,other,|SHED,NS,other,GRID|line 5, column provider: the provider "GRID" is not of the kind
accounts.csv|SHED,NS,other,|SHED,W,other,CUT|lies in another zone
accounts.csv|SHED,NS,other,|SHED,NS,other,SHED|has a provider itself
accounts.csv|COLD,NS,generator,|COLD,NS,generator,CUT|has a second generator
accounts.csv|intergovernmental,|intergovernmental,CUT|the kind intergovernmental has no provider
accounts.csv|other|renewable|must be a member of the single buyer
accounts.csv|other|single_buyer|meters.csv, line 5, column account: the single buyer has no meters
accounts.csv|DAM,NS,generator,|DAM,NS,generator,SHED|water_release is not for a provider or its member
accounts.csv|SHED,NS,other,|SHED,NS,other,DAM|water_release is not for a provider or its member
hours.csv||NS,2,up,,20|has no row in meters for hour 2
hours.csv|up||hours.csv, line 2, column direction: the hour has no direction
hours.csv|20.00||column base_price: base_price is missing
hours.csv|up|down|there is no negative price for hour 1 in the zone "NS", which "TREATY" needs under §96
meters.csv||CUT,1,1,0,1,0|meters.csv, line 9, column hour: the row's key is given twice
meters.csv||CUT,2,1,0,1,0|unknown hour 2 in the zone "NS"
meters.csv|1150|-1150|line 2, column consumption: consumption -1150 is negative
tariffs.csv|COLD|MAIN|tariffs.csv: the account "COLD" has no tariff for hour 1, and it is needed for §98-4
tariffs.csv|15.00|-15|price -15 is negative
events.csv||GRID,1,emergency,,|emergency is not for a grid with no provider
events.csv||CUT,1,dispatch,,|a second order in hour 1
events.csv||MAIN,1,bid_down,,|bid_down goes against the direction of hour 1
events.csv||MAIN,1,bid_up,,5|line 6, column amount: the bid has an amount, but
events.csv||MAIN,1,agc,,|volume is missing
events.csv||MAIN,1,agc,5,5|amount is only for bid_up, bid_down
events.csv||TREATY,1,bid_up,5,|volume is only for agc
events.csv||TREATY,1,agc,-5,|the key balancing_cap is missing

balancing/renewables
events.csv||account,hour,event\nOLD,1,dispatch|dispatch is not for a member of the single buyer
events.csv||account,hour,event\nSB,1,bid_down|an account with no meters has no events

balancing/register
adjustments.csv||CENTRE,1|line 10, column subject: the centre has no adjustment
history.csv|2026-10|2026-11|line 5, column month: 2026-11 is not before
history.csv||2026-05,Z,B,0|given twice

capacity/volume-to-buy
auction.toml||[volume]\nnorth = 1\nsouth = 1|both [volume] and a table forecasts
auction.toml|"south>north" = 100||[line] has no south>north
auction.toml|north-south = 2021-11-16T10:00:00||no round is held
auction.toml|north-south =|north =|unknown key "north"
contracts.csv|chp|auction|line 2, column kind: a contract of the kind auction
contracts.csv|N2|N7|line 4, column producer: unknown producer "N7"
forecasts.csv|204.6|204.65|volume 204.65 is not a multiple of 0.1
forecasts.csv|south,12|south,13|there is no month 13
forecasts.csv|south,12|south,7|given twice
bilateral.csv|290|0|a bilateral volume is 0
producers.csv|south||line 4, column zone: zone is missing
bids.csv|B3||bids.csv, line 4, column bid: bid is missing

capacity/month-producers
month.toml|2022-06|2026-03|line 2, column k4: k4 is missing, and from March 2026
month.toml|"simulated"|"yes"|give "real" or "simulated"
producers.csv|550||line 2, column installed: installed is missing
producers.csv|550,3,1|550,3,4|failed_tests 4 is more than there can be; give at most 3
producers.csv|550,3|550,721|give at most 720
producers.csv|15,15,1|31,15,1|give at most 30
producers.csv|15,15,1|15,15,0.555|k4 0.555 is not a multiple of 0.01
producers.csv|10,1,|10,11,|more orders failed than were given
availability.csv|360,80|359,80|add up to 719 hours
availability.csv|360,80|361,80|more than the month's 720 hours
outages.csv|21600|43201|give at most 43200
contracts.csv|1200||line 3, column price: price is missing

capacity/month-consumers
month.toml|price = 700||the key price is missing
producers.csv|yes|no|"GP" has a bilateral contract, but is not in a group
consumers.csv|G2,group|G2,grid|bilateral.csv, line 3, column consumer: "G2" has a bilateral contract
consumers.csv|G2,|G3,|unknown consumer "G2"

retail/day-zones
retail.toml|2011-11|2011-01|give 2011-02 or later
retail.toml|"09-11"|"06-11"|night and peak overlap at 6:00
retail.toml||working_days = [31]|has no day 31
retail.toml||wholesale_k = 1|both lambda and wholesale_k
retail.toml|lambda = 0.08||the key lambda is missing
retail.toml|1200000]|0]|division by 0
rates.csv|Z2,day|Z2,peak|the parts of "Z2" make no tariff
rates.csv|2400,1300|2400,|line 6, column wholesale_rate: wholesale_rate is missing
buyers.csv|household|losses|the kind losses cannot have a zoned tariff
buyers.csv|400,|,|line 2, column kva: kva is missing
readings.csv|homes,day|homes,peak|the part does not fit
readings.csv|homes,day,7||"homes" has no actual volume for the part day
wholesale.csv|120,20|120,|retail_generation is missing
wholesale.csv|,,120|,1,120|there is no row for 2011-11-01, hour 2

retail/lambda
retail.toml|capacity_deviation_cost = 310||the key capacity_deviation_cost is missing
buyers.csv|shop,consumer|shop,household|the kind household cannot have a two-rate tariff
producers.csv|weir|cafe|producers.csv, line 2, column account: the row's key is given twice
producers.csv|small|large|has no hourly actual volumes
hourly.csv|2012-02-02|2012-03-01|line 3, column date: 2012-03-01 is outside the month
hourly.csv|02,10,|02,0,|a day has no hour 0
hourly.csv|10,12|10,|line 3, column actual: actual is missing
hourly.csv||cafe,,,1,1|both readings and hourly actual volumes
parts.csv|0.01,1|0.01,-1|beta -1 is negative

retail/curtailment
buyers.csv|mine,consumer|mine,losses|hourly.csv, line 3, column curtailed: curtailed is only for consumer
wholesale.csv|load,full_price,external_cost\n,,100,1000,\n2012-01-10,18,50|curtailed,full_price,external_cost\n,,100,1000,\n2012-01-10,18,8|add up to 9, above the supplier
hourly.csv|10,4,6|10,4,-6|curtailed -6 is negative

retail/mixed-contract
buyers.csv||hut,consumer,MV,5,,,works|"works" is named twice as large_part
buyers.csv|4000|750|"works" is not a consumer above 750 kVA
buyers.csv|630,|630,5|large_part is only for a consumer that is settled by the month
buyers.csv|630|751|large_part is only for a consumer that is settled by the month
"#;

#[test]
fn each_fault_is_named() {
    let mut missed = Vec::new();
    for block in FAULTS.trim().split("\n\n") {
        let (name, lines) = block.split_once('\n').unwrap();
        for line in lines.lines() {
            let [file, old, new, message] = line.split('|').collect::<Vec<_>>()[..] else {
                panic!("{line}")
            };
            let [old, new] = [old, new].map(|text| text.replace("\\n", "\n"));
            let outcome = Case::worked(name).edit(file, &old, &new).try_settle();
            let said = outcome.map_or_else(|error| error.to_string(), |_| "no fault".into());
            missed.extend((!said.contains(message)).then(|| format!("{line}\n    {said}")));
        }
    }
    assert!(missed.is_empty(), "{}", missed.join("\n"));
}
