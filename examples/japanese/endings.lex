% The function words: copulas, auxiliaries, particles, affixes and marks. Part of japanese.dcg.
%
% Each has the forms that it can come `after`, and a `form` of its own; spelling.dcg lists them. A
% row of a table gives both for all its words, and its choices stay packed in their entries.

% 1. The copula

Word := 判定詞{word: Word, after: (noun | nominal | adverb), form: Form} :- copula_ending(Word, Form).
Word := 判定詞{word: Word, after: (case | genitive | te), form: Form} :-     % 三時からです, 私のだ
    member(Word-Form, [だ-plain, です-plain, だった-past, でした-past, である-plain, であり-continuative]).

copula_ending(だ, plain).           copula_ending(です, plain).         copula_ending(な, attributive).
copula_ending(だった, past).        copula_ending(でした, past).        copula_ending(だろう, modal).
copula_ending(でしょう, modal).     copula_ending(なら, conditional).   copula_ending(だったら, conditional).
copula_ending(で, linking).         copula_ending(では, adverbial).     copula_ending(じゃ, adverbial).
copula_ending(でも, adverbial).     copula_ending(でござい, bound).     copula_ending(だったり, linking).
copula_ending(たる, attributive).   copula_ending(なる, attributive).   copula_ending(ならず, linking).
copula_ending(でしょ, modal).       copula_ending(だろ, modal).         copula_ending(ならば, conditional).
copula_ending(Word, Form) :- inflected(consonant, ある, Aru, Form), atom_concat(で, Aru, Word).

% 2. Auxiliaries that have one form each

Word := 助動詞{F, word: Word, lemma: Lemma} :- auxiliaries(Lemma, Words, F), member(Word, Words).

auxiliaries(た,     [た],                   {after: euphonic, form: past}).
auxiliaries(た,     [だ],                   {after: voiced,   form: past}).
auxiliaries(て,     [て],                   {after: euphonic, form: te}).
auxiliaries(て,     [で],                   {after: voiced,   form: te}).
auxiliaries(たら,   [たら, ちゃ],           {after: euphonic, form: conditional}).
auxiliaries(たら,   [だら, じゃ],           {after: voiced,   form: conditional}).
auxiliaries(たり,   [たり],                 {after: euphonic, form: linking}).
auxiliaries(たり,   [だり],                 {after: voiced,   form: linking}).

auxiliaries(ます,   [ます],                 {after: (continuative | bound), form: plain}).
auxiliaries(ます,   [まし],                 {after: (continuative | bound), form: euphonic}).
auxiliaries(ます,   [ましょう, ませ],       {after: (continuative | bound), form: modal}).
auxiliaries(ぬ,     [ません],               {after: (continuative | bound), form: plain}).
auxiliaries(ぬ,     [ませんでした],         {after: (continuative | bound), form: past}).
auxiliaries(ぬ,     [ぬ, ん],               {after: irrealis, form: plain}).
auxiliaries(ぬ,     [ず, ずに, ないで],     {after: irrealis, form: te}).
auxiliaries(ぬ,     [ざる],                 {after: irrealis, form: noun}).
auxiliaries(べし,   [なきゃ, なくちゃ, ねば], {after: irrealis, form: conditional}).
auxiliaries(なさい, [なさい],               {after: (continuative | bound), form: modal}).
auxiliaries(える,   [うる],                 {after: continuative, form: plain}).
auxiliaries(つつ,   [つつ],                 {after: continuative, form: te}).

auxiliaries(です,   [です],                 {after: (plain | past), form: plain}).
auxiliaries(だろう, [だろう, でしょう, であろう, だろ, でしょ], {after: (plain | past), form: modal}).
auxiliaries(なら,   [なら, ならば],         {after: (plain | past), form: conditional}).
auxiliaries(まい,   [まい],                 {after: plain, form: plain}).
auxiliaries(べし,   [べき],                 {after: plain, form: plain}).
auxiliaries(べし,   [べく],                 {after: plain, form: te}).
auxiliaries(です,   [ございます, です],     {after: modal, form: plain}).               % おはようございます
auxiliaries(た,     [ございました, でした], {after: modal, form: past}).

auxiliaries(の,     [の],                   {after: (plain | past | attributive), form: noun}).
auxiliaries(の,     [ん],                   {after: (plain | past | attributive), form: nominal}).

% In speech the い of ている drops out: 読んでる.
auxiliaries(いる,   [てる],                 {after: euphonic, form: plain}).
auxiliaries(いる,   [でる],                 {after: voiced,   form: plain}).
auxiliaries(いる,   [て],                   {after: euphonic, form: (irrealis | bound | euphonic)}).
auxiliaries(いる,   [で],                   {after: voiced,   form: (irrealis | bound | euphonic)}).

% 3. Auxiliaries that inflect, as verbs, adjectives or adjectival nouns do

Word := 助動詞{F, word: Word, lemma: Lemma, form: Form} :-
    inflecting(Class, Lemmas, F), member(Lemma, Lemmas), auxiliary_form(Class, Lemma, Word, Form).
Stem := 助動詞{F, word: Stem, lemma: Lemma} :-
    inflecting(vowel, Lemmas, F), member(Lemma, Lemmas), atom_concat(Stem, る, Lemma), vowel_stem(Stem, F).

auxiliary_form(adjective, Lemma, Word, Form) :-
    atom_concat(Stem, い, Lemma), adjective_ending(Ending, Form), atom_concat(Stem, Ending, Word),
    \+ atom_length(Word, 1).
auxiliary_form(adjectival, Lemma, Word, Form) :-
    atom_concat(Stem, だ, Lemma),
    ( copula_ending(Ending, Form) ; member(Ending-Form, [に-continuative, に-adverbial, ''-modal]) ),
    atom_concat(Stem, Ending, Word).
auxiliary_form(Class, Lemma, Word, Form) :- inflected(Class, Lemma, Word, Form).

inflecting(vowel,      [れる, せる],                          {after: consonant}).
inflecting(vowel,      [られる, させる],                      {after: vowel}).
inflecting(vowel,      [いる, みる, くれる, あげる, もらえる, いただける, 来る], {after: te}).
inflecting(consonant,  [ある, おる, おく, しまう, いく, 行く, もらう, いただく], {after: te}).
inflecting(honorific,  [くださる, 下さる, いらっしゃる],      {after: (te | continuative)}).
inflecting(kuru,       [くる],                                {after: te}).
inflecting(adjective,  [ほしい, 欲しい],                      {after: te}).
inflecting(consonant,  [ちゃう, とく],                        {after: euphonic}).
inflecting(consonant,  [じゃう],                              {after: voiced}).

inflecting(adjective,  [ない],                                {after: (irrealis | adverbial | linking)}).
inflecting(consonant,  [ある, なる],                          {after: adverbial}).      % ではありません
inflecting(suru,       [する],                                {after: adverbial}).
inflecting(adjective,  [たい, やすい, にくい, づらい],        {after: (continuative | bound)}).
inflecting(consonant,  [たがる],                              {after: continuative}).
inflecting(vowel,      [すぎる, 過ぎる],                      {after: (continuative | stem | noun)}).
inflecting(adjective,  [じゃない, ではない],                  {after: (plain | past)}).
inflecting(adjective,  [らしい, っぽい],                      {after: (plain | past | noun)}).

inflecting(adjectival, [ようだ],                              {after: (plain | past | attributive | genitive)}).
inflecting(adjectival, [みたいだ],                            {after: (plain | past | noun)}).
inflecting(adjectival, [そうだ],                              {after: (plain | past | continuative | stem | noun)}).
inflecting(adjectival, [べきだ],                              {after: plain}).

% Some set phrases work as auxiliaries do.
inflecting(vowel,      [ことができる, こともできる, ことはできる], {after: plain}).
inflecting(consonant,  [ことがある, こともある],              {after: (plain | past)}).

Word := 助動詞{F, word: Word, lemma: Lemma, form: Form} :-
    only_negative(Lemma, Stem, Polite, F),
    (   adjective_ending(Ending, Form), Form \= stem, atomic_list_concat([Stem, な, Ending], Word)
    ;   member(Ending-Form, [ません-plain, ませんでした-past]), atom_concat(Polite, Ending, Word)
    ).

only_negative(かもしれない, かもしれ, かもしれ, {after: (plain | past | noun)}).
only_negative(ならない,     なら,     なり,     {after: conditional}).
only_negative(いけない,     いけ,     いけ,     {after: conditional}).
only_negative(ならない,     はなら,   はなり,   {after: (te | linking)}).
only_negative(いけない,     はいけ,   はいけ,   {after: (te | linking)}).

% 4. Particles

Word := 助詞{F, word: Word} :- particles(Words, F), member(Word, Words).

% A particle ends the sentence only if nothing follows it, as in a heading.
pattern("\\p{Hiragana}{1,4}", Word, followed_by("\\s*$")) := 助詞{word: Word, after: After, form: last} :-
    particles(Words, {after: After}), memberchk(Word, Words).

particles([を],                       {after: (noun | question | genitive), form: object}).
particles([が],                       {after: (noun | question | genitive | adverb | case | plain | past), form: closed}).
particles([に],                       {after: (noun | question | adverb | continuative | plain), form: case}).
particles([へ, にて],                 {after: noun, form: case}).
particles([で],                       {after: (noun | question), form: case}).
particles([と],                       {after: (noun | question | adverb | plain | past | modal | case), form: case}).
particles([から],                     {after: (noun | plain | past | modal | te), form: case}).
particles([より],                     {after: (noun | plain), form: case}).
particles([まで],                     {after: (noun | plain | case | te), form: noun}).
particles([の],                       {after: (noun | question | adverb | case | te), form: genitive}).

particles([は, も],                   {after: (noun | question | adverb | case | te | linking), form: closed}).
particles([は, も],                   {after: adverbial, form: (adverbial | closed)}).  % 高くはない
particles([を],                       {after: case, form: object}).                     % 本とペンとを
particles([など, と, の, を, も],         {after: paused, form: noun}).                     % 本、ペン、など
particles([も],                       {after: object, form: closed}).
particles([から, まで, へ, で],       {after: adverbial, form: case}).                  % 古くから
particles([の],                       {after: adverbial, form: genitive}).
particles([しか, さえ, すら, こそ],   {after: (noun | case | te), form: closed}).
particles([でも],                     {after: (case | te), form: closed}).
particles([って, なんて],             {after: (noun | question | plain | past | modal), form: closed}).
particles([だって],                   {after: noun, form: closed}).
particles([だけ, のみ, など, ほど, ばかり, くらい, ぐらい],
                                      {after: (noun | adverb | plain | past | attributive), form: noun}).
particles([から, で, に],             {after: case, form: case}).
particles([もの],                     {after: noun, form: genitive}).                   % 千人もの
particles([だけ, のみ, ばかり],       {after: (case | te), form: noun}).
particles([ずつ, なんか],             {after: (noun | adverb), form: noun}).

particles([や, だの],                  {after: noun, form: closed}).
particles([とか],                     {after: (noun | plain | past), form: question}).
particles([か],                       {after: (noun | case | plain | past | modal), form: question}).
particles([および, 及び, ならびに, 並びに, かつ, または, 又は, あるいは, もしくは, 若しくは, ないし],
                                      {after: (noun | continuative | paused), form: closed}).

particles([ので, のに],               {after: (plain | past | attributive), form: closed}).
particles([けれど, けれども, けど, し, ものの], {after: (plain | past | modal), form: closed}).
particles([ながら],                   {after: (continuative | bound), form: case}).

particles([よ, ね, よね, かな, かしら, さ], {after: (plain | past | modal | te), form: final}).
particles([な, なあ, なぁ, ねえ, わ, わよ, わね, ぞ, ぜ, っけ, かい, だい, もん, じゃん, かも],
                                      {after: (plain | past), form: final}).
particles([ね, よ, よね, かな, かしら, かも, じゃん, かい], {after: (noun | adverb), form: final}).
particles([ね, さ],                   {after: (question | case | closed), form: final}).

% 5. Affixes

Word := 接尾辞{F, word: Word, sort: Sort} :- suffixes(Sort, Words, F), member(Word, Words).

suffixes(person,  [さん, ちゃん, くん, さま, たち, ら],   {after: noun, form: noun}).
suffixes(number,  [冊, 匹, 個, 枚, 回, つ, つ目],         {after: noun, form: noun}).
suffixes(number,  [か国, か所, あたり],                   {after: noun, form: noun}).
suffixes(time,    [ごろ, ぶり, か月, すぎ],               {after: noun, form: noun}).
suffixes(unknown, [ごと, そのもの, だらけ],               {after: noun, form: noun}).
suffixes(unknown, [さ],                                   {after: (noun | stem), form: noun}).

Word := 接頭辞{word: Word, class: prefix} :- member(Word, [お, ご]).

% 6. Marks. They come wherever a bunsetsu could end.

Word := 特殊{word: Word, class: comma, form: paused} :- member(Word, [、, ，, ',', ､]).
Word := 特殊{word: Word, class: stop, form: final} :- member(Word, [。, ．, ？, ！, '.', '?', '!', ｡]).
Word := 特殊{word: Word, class: symbol, form: paused} :- member(Word, ['…', '‥']).

pattern("[、，,､]", Word, followed_by("\\s*$")) := 特殊{word: Word, class: comma, form: last}.
pattern("[。．？！.?!｡]+", Word, followed_by("\\W*\\w")) :=
    特殊{word: Word, class: inner_stop, form: final}.
pattern("[\\p{Pe}\\p{Pf}\"]", Word, preceded_by(".")) := 特殊{word: Word, class: closing, form: noun}.

% Emoji, faces and laughter.
pattern("([\\W_ーっｰ--\\s、。，．？！,?!…‥\\p{Ps}\\p{Pe}]|[（(]\\W[^ぁ-ヺ\\p{Han}]{1,9}[）)])+|[wｗ]+|[（(]?笑[）)]?", Word,
        [preceded_by("[ぁ-ゖ\\W]"), followed_by("$|[\\w\\s、。，．？！,?!…‥\\p{Ps}\\p{Pe}--_ーっｰwｗ]")]) :=
    特殊{word: Word, class: symbol, form: paused} @ 0.5.

% An opening bracket or a bullet leads a bunsetsu in.
pattern("[\\p{Ps}\\p{Pi}\"]", Word, followed_by(".")) := 特殊(m(opening, Word, Word), prefix).
pattern("[\\Wー--、。\\s\\p{Ps}\\p{Pi}\"]+", Word, [preceded_by("^\\s*|\\p{Ps}"), followed_by("[\\w\\s\\p{Ps}]")]) :=
    特殊(m(opening, Word, Word), prefix) @ 0.1.
