% Verbs and adjectives that the lexicon does not have, guessed from their inflection. Part of
% japanese.dcg.
%
% Such a word is one or two kanji, the kana that belong to its stem, and an ending: 動|か|し. The
% endings are those of words.lex, read backwards. 未定義語 is JUMAN's tag for a word that it lacks.

% 1. The entries

pattern("\\p{Han}{1,2}[ぁ-ゖ]{1,5}|\\p{Han}?[得似経煮居射]", Word, followed_by("$|[^ゃゅょ]")) :=
    未定義語(m(Class, Word, Lemma), Form) @ Weight :-
    kanji_word(Word, Class, Lemma, Form, Weight), \+ is_listed(Word), \+ is_listed(Lemma).

kanji_word(Word, Class, Lemma, Form, Weight) :-
    re_replace("\\p{Han}+"/a, "", Word, Kana), atom_concat(Kanji, Kana, Word),
    atom_concat(Inner, Ending, Kana), okurigana(Inner, Kanji, Kinds, Usual),
    inflection(Kinds, Ending, Dictionary, Class, Form),
    once(stem_weight(Kanji, Inner, Ending, Dictionary, Likely)), Likely > 0,
    atomic_list_concat([Kanji, Inner, Dictionary], Lemma), Weight is Usual * Likely.

% が is nearly always the particle, unless a passive or a negative follows: 注がれる.
pattern("\\p{Han}が", Word, followed_by("[れせず]|な[いかく]")) :=
    未定義語(m(verb(Frame, Form), Word, Lemma), Form) @ 0.005 :-
    \+ is_listed(Word), re_replace("が"/a, ぐ, Word, Lemma),
    member(Form, [irrealis, consonant]), cases(unknown, Frame).

% Loanwords inflect too: ググる, エモい.
pattern("[ァ-ヺー]{2,}[ぁ-ゖ]{1,3}", Word, preceded_by("^|[^ァ-ヺー]")) :=
    未定義語(m(Class, Word, Lemma), Form) @ 0.2 :-
    re_replace("[ァ-ヺー]+"/a, "", Word, Ending), atom_concat(Stem, Ending, Word),
    inflection([る, adjective], Ending, Dictionary, Class, Form),
    atom_concat(Stem, Dictionary, Lemma).

% 2. okurigana(Kana, Kanji, Kinds, Weight): the kana in a stem, and how words with them inflect. A kind
% is `vowel`, `adjective`, or the last kana of a consonant verb.

okurigana('', _,     [う, く, ぐ, す, つ, ぶ, む, る, adjective], 1).
okurigana('', Kanji, [vowel], 1) :- re_match("[得似経煮居射]$", Kanji).
okurigana(い, Kanji, [vowel], 1) :- memberchk(Kanji, [用, 率, 強, 老, 報, 悔]).
okurigana(Kana, _, Kinds, Weight) :- Kana \= '', stem_kana(All, Kinds, Weight), memberchk(Kana, All).

stem_kana([え, け, げ, せ, ぜ, て, ね, べ, め, れ, じ, づけ], [vowel], 1).        % 比べる
stem_kana([き, ぎ, ち, び, み, り],                       [vowel], 0.5).          % 浴びる
stem_kana([かけ, つけ, らえ, まえ, かめ, たえ],           [vowel], 0.5).          % 確かめる
stem_kana([わせ, らせ, しめ, さえ, かれ],                 [vowel], 0.2).          % often a causative

stem_kana([か, ま, わ],         [う, す, ぶ, る], 0.5).                           % 動かす, 決まる
stem_kana([ら],                 [う, ぐ, す, む], 0.5).                           % 暮らす
stem_kana([ば, こ, ご, ろ, ぼ], [す, る],         0.5).                           % 起こる
stem_kana([ず, つか],           [る],             0.5).                           % 見つかる
stem_kana([つ, づ],             [く],             0.5).                           % 近づく
stem_kana([し],                 [む],             1).                             % 悲しむ
stem_kana([が, た],             [す, る],         0.3).                           % 広がる
stem_kana([な, や, も, さ, よ], [う, す, る],     0.1).                           % often a particle
stem_kana([と],                 [す],             0.005).                         % 落とす, but 例として

stem_kana([し, ずかし],                             [adjective], 1).              % 珍しい
stem_kana([か, らか, まし, かし, ろし, わし, ちよ], [adjective], 0.5).            % 暖かい
stem_kana([た, る, らし, な],                       [adjective], 0.2).            % 冷たい

% 3. inflection(Kinds, Ending, Dictionary, Class, Form): an ending of one of these kinds, and what it
% is in the dictionary.

inflection(Kinds, Ending, る, verb(Frame, Form), Form) :-
    memberchk(vowel, Kinds), cases(unknown, Frame),
    (   Ending = '' -> member(Form, [irrealis, vowel, continuative, euphonic])
    ;   vowel_ending(Ending, Form)
    ).
inflection(Kinds, Ending, Last, verb(Frame, Form), Form) :-
    atom_length(Ending, Length), between(1, 2, Length),
    member(Last, Kinds), consonant_ending(Ending, Last, Form), cases(unknown, Frame).
inflection(Kinds, Ending, い, adjective(Form), Form) :-
    memberchk(adjective, Kinds), adjective_ending(Ending, Form).

% Two kanji before す are a noun with する, and が has an entry of its own. The endings っ and ん
% do not show the verb's class, so the commonest is taken.

stem_weight(_, _, っ, Dictionary, 0)       :- Dictionary \= る.
stem_weight(_, _, ん, Dictionary, 0)       :- Dictionary \= む.
stem_weight(_, '', が, _, 0).
stem_weight(Kanji, _, _, _, 0.2)           :- atom_length(Kanji, 1).
stem_weight(_, '', _, す, 0).
stem_weight(Kanji, Inner, _, Last, 0.002)  :-                            % 本読む is two words
    sub_atom(Kanji, 1, 1, 0, Second), atomic_list_concat([Second, Inner, Last], Verb), is_listed(Verb).
stem_weight(_, _, _, _, 0.02).
