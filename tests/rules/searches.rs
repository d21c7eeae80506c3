//! The searches that the compiler rewrites give the answers of the code as it is written.

use std::fmt::Write;

use crate::common::DB;
use crate::imported;

/// `@` marks where a variant gets a statement that changes nothing, and hides its shape.
const SEARCHES: &str = "
    FUNCTION above$(start : node; visited : SET OF node) : SET OF node;
      LOCAL all, seen, parents : SET OF node; END_LOCAL;
      @ all := []; seen := visited + start;
      parents := QUERY(user <* USEDIN(start, '') | 'TEST.NODE' IN TYPEOF(user));
      REPEAT i := 1 TO SIZEOF(parents);
        IF NOT (parents[i] IN seen) THEN all := all + parents[i] + above$(parents[i], seen); END_IF;
      END_REPEAT;
      RETURN (all);
    END_FUNCTION;
    FUNCTION is_in$(start : node; place : room) : BOOLEAN;
      LOCAL parents : BAG OF node; END_LOCAL;
      @ IF SIZEOF(USEDIN(start, 'TEST.SHELF.HOLDS') * place.shelves) > 0 THEN RETURN (TRUE);
      ELSE
        parents := USEDIN(start, 'TEST.NODE.CHILDREN');
        REPEAT i := 1 TO HIINDEX(parents); IF is_in$(parents[i], place) THEN RETURN (TRUE); END_IF; END_REPEAT;
      END_IF;
      RETURN (FALSE);
    END_FUNCTION;";

fn declarations(rules: &str) -> String {
    let recognised = SEARCHES.replace(['$', '@'], "");
    let as_written = SEARCHES
        .replace('$', "_plain")
        .replace('@', "start := start;");
    format!(
        "ENTITY node; children : SET OF node;
         DERIVE quick : SET OF node := above(SELF, children); slow : SET OF node := above_plain(SELF, children);
         END_ENTITY;
         ENTITY room; INVERSE shelves : SET OF shelf FOR place; END_ENTITY;
         ENTITY shelf; place : room; holds : SET OF node; END_ENTITY;
         {recognised}{as_written}{rules}"
    )
}

/// Nodes from #1, each with up to two children, which come later unless `has_cycles`.
fn graph(random: &mut fastrand::Rng, count: usize, has_cycles: bool) -> String {
    let mut text = String::new();
    for id in 1..=count {
        let first = if has_cycles { 1 } else { id + 1 };
        let children = random.choose_multiple(first..=count, id % 3);
        let children: Vec<_> = children.iter().map(|it| format!("#{it}")).collect();
        writeln!(text, "#{id}=NODE(({}));", children.join(",")).unwrap();
    }
    text
}

#[test]
fn a_gathering_search_finds_the_same_in_the_same_order_even_around_cycles() {
    for seed in 0..4 {
        let scratch = imported(
            &declarations(""),
            &graph(&mut fastrand::Rng::with_seed(seed), 24, true),
        );
        scratch.run(&["derive", DB, "node"]);
        let sql = "SELECT count(*), max(json_array_length(q.value)) > 3 FROM node__quick AS q JOIN node__slow USING (_id, value)";
        assert_eq!(
            scratch.rows(sql),
            serde_json::json!([[24, 1]]),
            "seed {seed}"
        );
    }
}

#[test]
fn a_narrowed_query_selects_what_the_whole_one_does() {
    let rules = "RULE same FOR (node, room, shelf); WHERE
        rooms : SIZEOF(QUERY(n <* node | QUERY(r <* room | is_in(n, r)) :<>: QUERY(r <* room | is_in_plain(n, r)))) = 0;
        members : SIZEOF(QUERY(n <* node | QUERY(s <* shelf | n IN s.holds) :<>: QUERY(s <* shelf | NOT NOT (n IN s.holds)))) = 0;
        places : SIZEOF(QUERY(r <* room | QUERY(s <* shelf | s.place :=: r) :<>: r.shelves)) = 0;
        none_is_in_two : SIZEOF(QUERY(n <* node | SIZEOF(QUERY(r <* room | is_in(n, r))) > 1)) = 0;
        END_RULE;";
    let shelves = "#101=ROOM(); #102=ROOM(); #103=ROOM(); #104=SHELF(#101,(#1,#2,#5)); #105=SHELF(#102,(#5,#8)); #106=SHELF(#102,(#11));";
    for seed in 0..3 {
        let nodes = graph(&mut fastrand::Rng::with_seed(seed), 30, false);
        assert_eq!(
            imported(&declarations(rules), &(nodes + shelves)).broken(&[]),
            ["global_rule same.none_is_in_two"]
        );
    }
}

#[test]
fn searches_that_would_pass_the_limit_as_written_are_evaluated() {
    // Each of 40 levels has two nodes that share both of the next, which makes 2^40 paths.
    let mut instances = String::new();
    for id in 1..=80 {
        let next = (id + 1) / 2 * 2 + 1;
        let children = if next < 80 {
            format!("#{next},#{}", next + 1)
        } else {
            String::new()
        };
        writeln!(instances, "#{id}=NODE(({children}));").unwrap();
    }
    // Trying each of these 2,000 nodes in each of the 2,000 rooms would pass the limit too.
    for id in (1000..7000).step_by(3) {
        writeln!(
            instances,
            "#{id}=NODE(()); #{}=ROOM(); #{}=SHELF(#{0},(#{id}));",
            id + 1,
            id + 2
        )
        .unwrap();
    }
    let rules = "RULE r FOR (node, room); WHERE
        shallow : SIZEOF(QUERY(n <* node | SIZEOF(above(n, [])) = 78)) = 0;
        in_one_room : SIZEOF(QUERY(n <* node | SIZEOF(QUERY(r <* room | is_in(n, r))) > 1)) = 0;
        END_RULE;";
    assert_eq!(
        imported(&declarations(rules), &instances).broken(&[]),
        ["global_rule r.shallow"]
    );
}
